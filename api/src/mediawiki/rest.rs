//! MediaWiki's REST routes for search, and Wikimedia's for a page's summary and title.
//! They give what the Action API's modules find, in other shapes.

use axum::Json;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use index_core::snippet::{escape_html, lead};
use index_core::{Page, PageId, Selector, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::failure::Result;
use super::page_set::PageSet;
use super::parameters::Parameters;
use super::request::{Request, direction, page_id};
use super::{completion, form, listings, search, titles};
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, Params, Path};
use crate::http::state::{AppState, Routes};
use crate::http::target::Target;

const MOST_PAGES: usize = 100;

pub(super) fn routes() -> Routes {
    let mut all = Routes::new();
    for route in [
        routes!(search_pages),
        routes!(search_titles),
        routes!(page_summary),
        routes!(page_title),
        routes!(random_summary),
        routes!(random_title),
    ] {
        // Each is served under `/{index}` too, and described only once.
        let (_, described, handler) = &route;
        for path in described.paths.keys() {
            all = all.route(&format!("/{{index}}{path}"), handler.clone());
        }
        all = all.routes(route);
    }
    all
}

/// The index and the snapshot that a call is for.
struct Call {
    target: Target,
    selector: Selector,
    origin: String,
}

impl FromRequestParts<AppState> for Call {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
        let target = Target::from_request_parts(parts, state).await?;
        let Params(at) = Params::<At>::from_request_parts(parts, state).await?;
        Ok(Self {
            target,
            selector: at.selector(),
            origin: form::origin(&state.options, &parts.headers),
        })
    }
}

impl Call {
    /// Answers as a request to the Action API with these parameters would.
    async fn answer<T: Send + 'static>(
        self,
        parameters: Vec<(&str, String)>,
        work: impl FnOnce(&Request<'_>) -> Result<T> + Send + 'static,
    ) -> ApiResult<Json<T>> {
        let owned = |(name, value): (&str, _)| (name.to_owned(), value);
        let parameters = Parameters::from_iter(parameters.into_iter().map(owned));
        let reply = self.target.read(move |target| {
            let snapshot = target.snapshot(&self.selector)?;
            let request = Request::new(&parameters, &snapshot, &target.name, &self.origin)?;
            Ok(work(&request)?)
        });
        reply.await
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Typed {
    /// What was typed.
    #[param(example = "turing")]
    q: String,
    /// How many pages to give.
    #[param(minimum = 1, maximum = 100, default = 50)]
    limit: Option<usize>,
}

impl Typed {
    fn into_parameters(self, [text, limit]: [&str; 2]) -> ApiResult<Vec<(&str, String)>> {
        match self.limit.unwrap_or(50) {
            count @ 1..=MOST_PAGES => Ok(vec![(text, self.q), (limit, count.to_string())]),
            _ => Err(ApiError::invalid(format!(
                "limit must be from 1 to {MOST_PAGES}"
            ))),
        }
    }
}

#[derive(Serialize, ToSchema)]
struct FoundPages {
    /// The best first.
    pages: Vec<FoundPage>,
}

#[derive(Serialize, ToSchema)]
struct FoundPage {
    /// A number, or a string for an id that is none.
    id: Value,
    /// The title with underscores for spaces.
    key: String,
    title: String,
    /// A snippet as HTML, or the title that matched.
    excerpt: Option<String>,
    /// The redirect that matched, if it was one.
    matched_title: Option<String>,
    /// Always null.
    description: Option<String>,
    /// Always null.
    thumbnail: Option<String>,
}

impl FoundPage {
    fn new(
        id: &PageId,
        title: &str,
        excerpt: Option<String>,
        matched_title: Option<String>,
    ) -> Self {
        Self {
            id: page_id(id),
            key: key(title),
            title: title.to_owned(),
            excerpt,
            matched_title,
            description: None,
            thumbnail: None,
        }
    }
}

fn key(title: &str) -> String {
    title.replace(' ', "_")
}

/// Search, as MediaWiki does
#[utoipa::path(get, path = "/w/rest.php/v1/search/page", tag = "Wikipedia", params(Typed, At),
    responses((status = 200, description = "The articles that match.", body = FoundPages)))]
async fn search_pages(call: Call, Params(typed): Params<Typed>) -> ApiResult<Json<FoundPages>> {
    if typed.q.is_empty() {
        return Ok(Json(FoundPages { pages: Vec::new() }));
    }
    let mut parameters = typed.into_parameters(["srsearch", "srlimit"])?;
    parameters.extend([("srprop", "snippet".into()), ("srinfo", String::new())]);
    let reply = call.answer(parameters, |request| {
        let mut pages = Vec::new();
        for (id, hit) in search::list(request, "sr", &mut json!({}))?.items {
            let title = hit["title"].as_str().unwrap_or_default();
            let excerpt = hit["snippet"].as_str().map(str::to_owned);
            pages.push(FoundPage::new(&id, title, excerpt, None));
        }
        Ok(FoundPages { pages })
    });
    reply.await
}

/// Complete a title, as MediaWiki does
#[utoipa::path(get, path = "/w/rest.php/v1/search/title", tag = "Wikipedia", params(Typed, At),
    responses((status = 200, description = "The articles whose titles or redirects start so.", body = FoundPages)))]
async fn search_titles(call: Call, Params(typed): Params<Typed>) -> ApiResult<Json<FoundPages>> {
    let reply = call.answer(typed.into_parameters(["search", "limit"])?, |request| {
        let mut pages = Vec::new();
        for found in completion::complete(request, "")?.items {
            // Clients show an excerpt as HTML.
            let excerpt = Some(escape_html(found.redirect.as_ref().unwrap_or(&found.title)));
            let page = FoundPage::new(&found.id, &found.title, excerpt, found.redirect);
            pages.push(page);
        }
        Ok(FoundPages { pages })
    });
    reply.await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct TitlePath {
    /// The page's title, with `%2F` for a slash.
    #[param(example = "Alan_Turing")]
    title: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Following {
    /// With `false`, a redirect stands for itself instead of its target.
    redirect: Option<bool>,
}

/// Describes the page of a title, or without one a random article.
async fn describe<T: Send + 'static>(
    call: Call,
    title: Option<(TitlePath, Following)>,
    describe: fn(&Request<'_>, Page) -> Result<T>,
) -> ApiResult<Json<T>> {
    let mut parameters = vec![("rnnamespace", "0".to_owned())];
    if matches!(&title, Some((_, following)) if following.redirect != Some(false)) {
        parameters.push(("redirects", String::new()));
    }
    let reply = call.answer(parameters, move |request| {
        let mut pages = PageSet::default();
        let problem = match title {
            Some((TitlePath { title }, _)) => {
                pages.add_titled(request, &title)?;
                format!("there is no page titled {:?}", format!("{title:.255}"))
            }
            None => {
                pages.add_generated(request, &listings::random(request, "rn")?)?;
                "the index has no articles".to_owned()
            }
        };
        let found = pages.found.pop().ok_or(ApiError::not_found(problem))?;
        describe(request, found.page)
    });
    reply.await
}

#[derive(Serialize, ToSchema)]
struct ArticleSummary {
    /// `standard` or `disambiguation`.
    r#type: &'static str,
    title: String,
    /// The title as HTML.
    displaytitle: String,
    /// Its `id`, and its name as `text`.
    namespace: Value,
    /// The title as `canonical`, `normalized` and `display`.
    titles: Value,
    /// A number, or a string for an id that is none.
    pageid: Value,
    lang: String,
    /// `ltr` or `rtl`.
    dir: &'static str,
    revision: String,
    #[schema(value_type = Option<String>, format = DateTime)]
    timestamp: Option<Timestamp>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coordinates: Option<index_core::Coordinates>,
    /// Where it can be read, as `page` under `desktop` and `mobile`.
    content_urls: Value,
    /// The first paragraph.
    extract: String,
    extract_html: String,
}

fn summary(request: &Request<'_>, page: Page) -> Result<ArticleSummary> {
    let url = json!({"page": request.url(&page)?});
    let display = escape_html(&page.title);
    let namespace = titles::prefixed(request.snapshot.site(), page.namespace, "");
    let extract = lead(&page.text).lines().next().unwrap_or_default();
    Ok(ArticleSummary {
        r#type: if page.disambiguation {
            "disambiguation"
        } else {
            "standard"
        },
        namespace: json!({"id": page.namespace, "text": namespace.trim_end_matches(':')}),
        titles: json!({"canonical": key(&page.title), "normalized": page.title, "display": display}),
        displaytitle: display,
        pageid: page_id(&page.id),
        lang: request.language().to_owned(),
        dir: direction(request.language()),
        revision: page.revision.unwrap_or(0).to_string(),
        timestamp: page
            .timestamp
            .and_then(|second| Timestamp::from_second(second).ok()),
        coordinates: page.coordinates,
        content_urls: json!({"desktop": url, "mobile": url}),
        extract_html: format!("<p>{}</p>", escape_html(extract)),
        extract: extract.to_owned(),
        title: page.title,
    })
}

#[derive(Serialize, ToSchema)]
struct PageRevisions {
    /// One object, with `title`, `page_id`, `rev`, `namespace`, `timestamp`, `page_language` and `redirect`.
    items: Vec<Value>,
}

fn revisions(request: &Request<'_>, page: Page) -> Result<PageRevisions> {
    let item = json!({
        "title": key(&page.title),
        "page_id": page_id(&page.id),
        "rev": page.revision.unwrap_or(0),
        "namespace": page.namespace,
        "timestamp": super::request::timestamp(&page),
        "page_language": request.language(),
        "redirect": page.redirect.is_some(),
    });
    Ok(PageRevisions { items: vec![item] })
}

/// Summarise a page, as Wikipedia does
#[utoipa::path(get, path = "/api/rest_v1/page/summary/{title}", tag = "Wikipedia", params(TitlePath, Following, At),
    responses((status = 200, description = "Its names and its first paragraph.", body = ArticleSummary)))]
async fn page_summary(
    call: Call,
    Path(title): Path<TitlePath>,
    Params(following): Params<Following>,
) -> ApiResult<Json<ArticleSummary>> {
    describe(call, Some((title, following)), summary).await
}

/// Find a page's revision, as Wikipedia does
#[utoipa::path(get, path = "/api/rest_v1/page/title/{title}", tag = "Wikipedia", params(TitlePath, Following, At),
    responses((status = 200, description = "Its id and its revision.", body = PageRevisions)))]
async fn page_title(
    call: Call,
    Path(title): Path<TitlePath>,
    Params(following): Params<Following>,
) -> ApiResult<Json<PageRevisions>> {
    describe(call, Some((title, following)), revisions).await
}

/// Summarise a random article
#[utoipa::path(get, path = "/api/rest_v1/page/random/summary", tag = "Wikipedia", params(At),
    responses((status = 200, description = "Its names and its first paragraph.", body = ArticleSummary)))]
async fn random_summary(call: Call) -> ApiResult<Json<ArticleSummary>> {
    describe(call, None, summary).await
}

/// Name a random article
#[utoipa::path(get, path = "/api/rest_v1/page/random/title", tag = "Wikipedia", params(At),
    responses((status = 200, description = "Its id and its revision.", body = PageRevisions)))]
async fn random_title(call: Call) -> ApiResult<Json<PageRevisions>> {
    describe(call, None, revisions).await
}
