//! Which roads are connected to the rest: a place on any other could be reached and not left, or neither.

use crate::network::Graph;

/// A smaller part is a yard behind a bollard, or a stub at the edge of the map. A larger one is an island.
const LEAST_NODES: usize = 1000;

/// Whether each node lies in a large strongly connected part, by Tarjan's search.
pub fn connected(graph: &Graph) -> Vec<bool> {
    const NEW: u32 = u32::MAX;
    let (mut lows, mut sizes) = (vec![NEW; graph.nodes()], vec![0; graph.nodes()]);
    let (mut unsettled, mut path) = (Vec::new(), Vec::new());
    for root in 0..graph.nodes() {
        let mut entered = (lows[root] == NEW).then_some(root);
        while entered.is_some() || !path.is_empty() {
            if let Some(node) = entered.take() {
                lows[node] = unsettled.len() as u32;
                path.push((node, unsettled.len(), graph[node].iter().peekable()));
                unsettled.push(node);
            }
            let Some((node, height, edges)) = path.last_mut() else { break };
            match edges.peek().map(|edge| edge.node as usize) {
                Some(next) if lows[next] == NEW => entered = Some(next),
                Some(next) => {
                    lows[*node] = if sizes[next] == 0 { lows[*node].min(lows[next]) } else { lows[*node] };
                    edges.next();
                }
                None => {
                    if lows[*node] as usize == *height {
                        let size = unsettled.len() - *height;
                        unsettled.drain(*height..).for_each(|member| sizes[member] = size);
                    }
                    path.pop();
                }
            }
        }
    }
    let least = sizes.iter().copied().max().unwrap_or(0).clamp(2, LEAST_NODES);
    sizes.into_iter().map(|size| size >= least).collect()
}
