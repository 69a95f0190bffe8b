//! Every route, with its gate. Nothing else is answered.

use std::sync::Arc;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::{Next, from_fn_with_state, map_response};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodFilter, MethodRouter, on};

use super::gate::Gate;
use super::hub::Hub;
use super::{Denial, api, desks, limits, passenger, phones, positions};

/// Nothing on a page runs or loads but our own files, and no address is passed on to another site.
const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

pub struct Route {
    #[cfg_attr(not(test), expect(dead_code, reason = "a test goes through every route"))]
    pub method: Method,
    pub path: &'static str,
    gate: Gate,
    handler: MethodRouter<Arc<Hub>>,
}

macro_rules! file {
    ($name:literal, $kind:literal) => {
        async || ([(header::CONTENT_TYPE, $kind)], &include_bytes!(concat!("../../assets/", $name))[..])
    };
}

pub fn all() -> Vec<Route> {
    macro_rules! routes {
        ($($method:ident $path:literal $gate:ident $handler:expr;)*) => {
            vec![$(Route { method: Method::$method, path: $path, gate: Gate::$gate, handler: on(MethodFilter::$method, $handler) }),*]
        };
    }
    routes! {
        GET "/" Anybody file!("web/index.html", "text/html; charset=utf-8");
        GET "/work" Anybody file!("web/work.html", "text/html; charset=utf-8");
        GET "/ride" Anybody file!("web/ride.html", "text/html; charset=utf-8");
        GET "/page.css" Anybody file!("web/page.css", "text/css");
        GET "/page.js" Anybody file!("web/page.js", "text/javascript");
        GET "/work.js" Anybody file!("web/work.js", "text/javascript");
        GET "/outbox.js" Anybody file!("web/outbox.js", "text/javascript");
        GET "/ride.js" Anybody file!("web/ride.js", "text/javascript");
        GET "/offline.js" Anybody file!("web/offline.js", "text/javascript");
        GET "/icon.png" Anybody file!("icon.png", "image/png");
        GET "/api/v1/openapi.json" Anybody file!("openapi.json", "application/json");
        POST "/desk/sign-in" Anybody desks::sign_in;
        GET "/desk/news" Desk desks::news;
        POST "/desk/order" Desk desks::order;
        POST "/desk/links" Desk desks::links;
        GET "/phone/work" Taker phones::work;
        POST "/phone/reply" Taker phones::reply;
        POST "/phone/tap" Driver phones::tap;
        POST "/phone/position" Driver positions::from_page;
        POST "/phone/calendar" Driver phones::calendar_link;
        GET "/phone/ride" Passenger passenger::ride;
        GET "/calendar.ics" Calendar phones::calendar;
        GET "/osmand" Tracker positions::from_tracker;
        POST "/osmand" Tracker positions::from_tracker;
        POST "/api/v1/bookings" Program api::book;
        PUT "/api/v1/bookings/{id}" Program api::change;
        DELETE "/api/v1/bookings/{id}" Program api::cancel;
        POST "/api/v1/bookings/{id}/link" Program api::link;
        POST "/api/v1/quotes" Program api::quote;
        GET "/api/v1/assignments" Program api::assignments;
        GET "/api/v1/changes" Program api::changes;
    }
}

async fn guard(State((hub, gate)): State<(Arc<Hub>, Gate)>, request: Request, next: Next) -> Response {
    let answered = async { Ok::<_, Denial>(next.run(gate.pass(&hub, request).await?).await) };
    let too_slow = |_| Err(Denial(StatusCode::REQUEST_TIMEOUT, "the request took too long".into()));
    tokio::time::timeout(limits::REQUEST_TIME, answered).await.unwrap_or_else(too_slow).into_response()
}

async fn with_headers(mut response: Response) -> Response {
    response
        .headers_mut()
        .extend(HEADERS.map(|(name, value)| (HeaderName::from_static(name), HeaderValue::from_static(value))));
    response
}

pub fn router(hub: &Arc<Hub>) -> Router {
    let add = |router: Router<_>, it: Route| {
        router.route(it.path, it.handler.route_layer(from_fn_with_state((hub.clone(), it.gate), guard)))
    };
    let routes = all()
        .into_iter()
        .fold(Router::new(), add)
        .fallback(async || Denial::missing("there is nothing at this address"));
    // Each gate has its own limit.
    routes.layer(DefaultBodyLimit::disable()).layer(map_response(with_headers)).with_state(hub.clone())
}
