//! Reads what a planner needs out of an `.osm.pbf` file: relations, then their ways, then those ways' nodes.

use std::fs::File;
use std::io::{BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use osmpbf::{BlobReader, BlobType, ByteOffset, Element, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::tags::Tags;
use super::{Fault, Stage, Watch};
use crate::network::Point;

pub const MOST_BYTES: u64 = 1 << 30;
/// Of those that are used. Each takes some 200 bytes while the region is prepared.
const MOST_NODES: usize = 60_000_000;
const BLOCKS_AT_ONCE: usize = 32;
const UNDERSTOOD: [&str; 2] = ["OsmSchema-V0.6", "DenseNodes"];

pub struct Node {
    pub id: i64,
    pub at: Point,
    pub tags: Tags,
}

pub struct Way {
    pub id: i64,
    /// Indices into the extract's `points`.
    pub nodes: Vec<u32>,
    pub tags: Tags,
}

pub struct Member {
    pub id: i64,
    pub is_way: bool,
    pub role: String,
}

pub struct Relation {
    pub members: Vec<Member>,
    pub tags: Tags,
}

/// Nodes and ways are in order of id.
#[derive(Default)]
pub struct Extract {
    ids: Vec<i64>,
    /// The nodes of the ways. None beyond the edge of an extract that cuts its ways off.
    pub points: Vec<Option<Point>>,
    /// Only those with tags of use.
    pub nodes: Vec<Node>,
    pub ways: Vec<Way>,
    pub relations: Vec<Relation>,
}

impl Relation {
    pub fn with_role<'a>(&'a self, role: &'a str) -> impl Iterator<Item = &'a Member> {
        self.members.iter().filter(move |member| member.role == role)
    }
}

impl Extract {
    pub fn way(&self, id: i64) -> Option<&Way> {
        self.ways.binary_search_by_key(&id, |way| way.id).ok().map(|index| &self.ways[index])
    }

    /// The index of a way's node.
    pub fn index_of(&self, id: i64) -> Option<u32> {
        self.ids.binary_search(&id).ok().map(|index| index as u32)
    }

    pub fn node(&self, index: u32) -> Option<&Node> {
        self.nodes.binary_search_by_key(&self.ids[index as usize], |node| node.id).ok().map(|at| &self.nodes[at])
    }

    pub fn line(&self, way: &Way) -> Vec<Point> {
        way.nodes.iter().filter_map(|&node| self.points[node as usize]).collect()
    }

    pub fn read(path: &Path, watch: &Watch) -> Result<Self, Fault> {
        let mut file = Blocks::open(path)?;
        let (all, mut extract) = (file.survey()?, Self::default());
        let (mut with_nodes, mut with_ways) = (Vec::new(), Vec::new());
        file.each(&all, (watch, 0), relations_in, |offset, (relations, [has_nodes, has_ways])| {
            extract.relations.extend(relations);
            with_nodes.extend(has_nodes.then_some(offset));
            with_ways.extend(has_ways.then_some(offset));
            extract.relations.len()
        })?;

        let members = extract.relations.iter().flat_map(|it| &it.members);
        let members: FxHashSet<_> = members.filter(|it| it.is_way).map(|it| it.id).collect();
        let (mut ways, mut count) = (Vec::new(), 0);
        file.each(
            &with_ways,
            (watch, 1),
            |block| ways_in(block, &members),
            |_, found| {
                count += found.iter().map(|(_, refs)| refs.len() + 1).sum::<usize>();
                ways.extend(found);
                count
            },
        )?;
        extract.ids = ways.iter().flat_map(|(_, refs)| refs).copied().collect();
        extract.ids.par_sort_unstable();
        extract.ids.dedup();
        let indexed = |refs: Vec<i64>| refs.iter().filter_map(|&id| extract.index_of(id)).collect();
        extract.ways = ways.into_par_iter().map(|(way, refs)| Way { nodes: indexed(refs), ..way }).collect();
        extract.ways.par_sort_by_key(|way| way.id);

        let (mut points, mut nodes) = (vec![None; extract.ids.len()], Vec::new());
        file.each(
            &with_nodes,
            (watch, 2),
            |block| nodes_in(block, &extract),
            |_, (located, tagged)| {
                located.into_iter().for_each(|(index, at)| points[index as usize] = Some(at));
                nodes.extend(tagged);
                nodes.len()
            },
        )?;
        nodes.par_sort_by_key(|node| node.id);
        Ok(Self { points, nodes, ..extract })
    }
}

/// Also whether the block has nodes, and ways.
fn relations_in(block: &PrimitiveBlock) -> (Vec<Relation>, [bool; 2]) {
    let (mut relations, mut has) = (Vec::new(), [false; 2]);
    for group in block.groups() {
        has[0] |= group.nodes().next().is_some() || group.dense_nodes().next().is_some();
        has[1] |= group.ways().next().is_some();
        for relation in group.relations() {
            let tags = Tags::keep(relation.tags());
            if tags.is_of_use_on_a_relation() {
                let members = relation.members().filter(|it| it.member_type != RelMemberType::Relation).map(|it| {
                    let role = it.role().unwrap_or_default().into();
                    Member { id: it.member_id, is_way: it.member_type == RelMemberType::Way, role }
                });
                relations.push(Relation { members: members.collect(), tags });
            }
        }
    }
    (relations, has)
}

fn ways_in(block: &PrimitiveBlock, members: &FxHashSet<i64>) -> Vec<(Way, Vec<i64>)> {
    let ways = block.groups().flat_map(|group| group.ways()).filter_map(|way| {
        let (id, tags) = (way.id(), Tags::keep(way.tags()));
        let is_wanted = tags.is_of_use_on_a_way() || members.contains(&id);
        is_wanted.then(|| (Way { id, nodes: Vec::new(), tags }, way.refs().collect()))
    });
    ways.collect()
}

fn nodes_in(block: &PrimitiveBlock, extract: &Extract) -> (Vec<(u32, Point)>, Vec<Node>) {
    let (mut located, mut tagged) = (Vec::new(), Vec::new());
    block.for_each_element(|element| {
        let (id, [lat, lon], tags) = match element {
            Element::Node(it) => (it.id(), [it.nano_lat(), it.nano_lon()], Tags::keep(it.tags())),
            Element::DenseNode(it) => (it.id(), [it.nano_lat(), it.nano_lon()], Tags::keep(it.tags())),
            _ => return,
        };
        if lat.unsigned_abs() <= 90_000_000_000 && lon.unsigned_abs() <= 180_000_000_000 {
            let at = [lat, lon].map(|nano| (nano / 100) as i32);
            located.extend(extract.index_of(id).map(|index| (index, at)));
            tagged.extend(tags.is_of_use_on_a_node().then_some(Node { id, at, tags }));
        }
    });
    (located, tagged)
}

struct Blocks {
    reader: BlobReader<BufReader<File>>,
    length: u64,
}

fn damaged(error: impl ToString) -> Fault {
    Fault::Damaged(error.to_string())
}

impl Blocks {
    fn open(path: &Path) -> Result<Self, Fault> {
        // Before it is opened, as a pipe would wait for its writer.
        let facts = path.metadata()?;
        match facts.len() {
            _ if !facts.is_file() => return Err(Fault::Foreign),
            0 => return Err(Fault::Empty),
            length if length > MOST_BYTES => return Err(Fault::TooLarge(format!("{} MB", MOST_BYTES >> 20))),
            _ => {}
        }
        let mut start = Vec::new();
        File::open(path)?.take(64).read_to_end(&mut start)?;
        if !start.starts_with(&[0, 0]) || !start.windows(9).any(|bytes| bytes == b"OSMHeader") {
            return Err(Fault::Foreign);
        }
        Ok(Self { reader: BlobReader::seekable_from_path(path).map_err(damaged)?, length: facts.len() })
    }

    /// Where the blocks of data are. It reads only their headings, so a file that is cut off is known at once.
    fn survey(&mut self) -> Result<Vec<ByteOffset>, Fault> {
        let (mut offsets, mut end) = (Vec::new(), 0);
        while end < self.length {
            let Some(Ok((heading, _))) = self.reader.next_header_skip_blob() else { return Err(Fault::CutOff) };
            offsets.extend((heading.blob_type() == BlobType::OsmData).then_some(ByteOffset(end)));
            let next = self.reader.seek_raw(std::io::SeekFrom::Current(0)).map_err(damaged)?;
            if next <= end || heading.get_blob_size() <= 0 {
                return Err(damaged("a block has no length"));
            }
            end = next;
        }
        if end > self.length {
            return Err(Fault::CutOff);
        }
        let header = self.reader.blob_from_offset(ByteOffset(0)).and_then(|it| it.to_headerblock()).map_err(damaged)?;
        match header.required_features().iter().find(|feature| !UNDERSTOOD.contains(&feature.as_str())) {
            Some(feature) => Err(Fault::Unknown(feature.chars().filter(char::is_ascii_graphic).take(40).collect())),
            None => Ok(offsets),
        }
    }

    /// Decodes blocks side by side, and hands over in order what `read` made of them. `take` says how much it holds.
    fn each<T: Send>(
        &mut self,
        offsets: &[ByteOffset],
        (watch, pass): (&Watch, usize),
        read: impl Fn(&PrimitiveBlock) -> T + Sync,
        mut take: impl FnMut(ByteOffset, T) -> usize,
    ) -> Result<(), Fault> {
        for (done, offsets_now) in offsets.chunks(BLOCKS_AT_ONCE).enumerate() {
            watch.at(Stage::Reading, (pass as f32 + (done * BLOCKS_AT_ONCE) as f32 / offsets.len() as f32) / 3.0)?;
            let blobs: Result<Vec<_>, _> = offsets_now.iter().map(|&at| self.reader.blob_from_offset(at)).collect();
            // The reader trusts the numbers in a block, and its sums of them can overflow.
            let decode = |blob: osmpbf::Blob| {
                let block = blob.to_primitiveblock().map_err(damaged)?;
                catch_unwind(AssertUnwindSafe(|| read(&block))).map_err(|_| damaged("its numbers are out of range"))
            };
            let found: Result<Vec<T>, Fault> = blobs.map_err(damaged)?.into_par_iter().map(decode).collect();
            for (&offset, found) in offsets_now.iter().zip(found?) {
                if take(offset, found) > MOST_NODES {
                    return Err(Fault::TooLarge(format!("{} million points", MOST_NODES / 1_000_000)));
                }
            }
        }
        Ok(())
    }
}
