//! The inside of an index: its dictionary, a term's postings, and the tree that holds them.
//! These are for people who explore; searching needs none of them.

use axum::Json;
use index_core::{SnapshotId, TermCount, TermDetails, TreeNode};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, IndexPath, Params, Path, list_limit, page_of};
use crate::http::state::Routes;
use crate::http::target::Target;

/// Each level doubles the reply.
const DEEPEST: usize = 12;

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_terms))
        .routes(routes!(get_term))
        .routes(routes!(get_term_tree))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct TermsWanted {
    /// What the terms start with.
    #[param(example = "tr")]
    prefix: Option<String>,
    /// `frequent` lists those in the most documents first, and has no further pages.
    #[param(inline)]
    order: Option<TermOrder>,
    /// Lists only the terms after this one: a reply's `next`.
    after: Option<String>,
    /// How many to list.
    #[param(default = 100, maximum = 10_000)]
    limit: Option<usize>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum TermOrder {
    Alphabetical,
    Frequent,
}

#[derive(Serialize, ToSchema)]
struct TermList {
    snapshot: SnapshotId,
    /// In order of their bytes, unless another order was asked for.
    terms: Vec<TermCount>,
    /// The `after` of the following page, or null.
    next: Option<String>,
}

/// Browse the dictionary
#[utoipa::path(get, path = "/api/v1/indexes/{index}/terms", tag = "Terms", params(IndexPath, TermsWanted, At),
    responses((status = 200, description = "Terms, each with its number of documents.", body = TermList)))]
async fn list_terms(
    target: Target,
    Params(wanted): Params<TermsWanted>,
    Params(at): Params<At>,
) -> ApiResult<Json<TermList>> {
    let list = target.read(move |target| {
        let snapshot = target.snapshot(&at.selector())?;
        let limit = list_limit(wanted.limit, 100)?;
        let prefix = wanted.prefix.unwrap_or_default();
        let (terms, next) = match (wanted.order, wanted.after) {
            (Some(TermOrder::Frequent), Some(_)) => {
                return Err(ApiError::invalid(
                    "after goes only with the alphabetical order",
                ));
            }
            (Some(TermOrder::Frequent), None) => (snapshot.frequent_terms(&prefix, limit)?, None),
            (_, after) => {
                let terms = snapshot.terms(&prefix, after.as_deref(), limit + 1)?;
                page_of(terms, limit, |last| last.term.clone())
            }
        };
        Ok(TermList {
            snapshot: snapshot.id(),
            terms,
            next,
        })
    });
    list.await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct TermPath {
    /// A term of the dictionary, or a word that becomes one when folded and stemmed.
    #[param(example = "tree")]
    term: String,
}

fn no_term(term: &str) -> ApiError {
    ApiError::not_found(format!("no document holds the term {term:?}"))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct PostingsWanted {
    /// How many of its best documents to list.
    #[param(default = 10, maximum = 10_000)]
    limit: Option<usize>,
}

#[derive(Serialize, ToSchema)]
struct TermReply {
    snapshot: SnapshotId,
    #[serde(flatten)]
    details: TermDetails,
}

/// Describe a term
///
/// Gives the documents in which it weighs most, and how its weights are spread.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/terms/{term}", tag = "Terms",
    params(IndexPath, TermPath, PostingsWanted, At),
    responses((status = 200, description = "Its postings, summed up.", body = TermReply)))]
async fn get_term(
    target: Target,
    Path(TermPath { term }): Path<TermPath>,
    Params(wanted): Params<PostingsWanted>,
    Params(at): Params<At>,
) -> ApiResult<Json<TermReply>> {
    let reply = target.read(move |target| {
        let snapshot = target.snapshot(&at.selector())?;
        let details = snapshot
            .term(&term, list_limit(wanted.limit, 10)?)?
            .ok_or_else(|| no_term(&term))?;
        Ok(TermReply {
            snapshot: snapshot.id(),
            details,
        })
    });
    reply.await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct LevelsWanted {
    /// How many levels to give beneath the root.
    #[param(default = 6, maximum = 12)]
    depth: Option<usize>,
}

#[derive(Serialize, ToSchema)]
struct TreeReply {
    snapshot: SnapshotId,
    root: TreeNode,
}

/// Show a term's posting tree
///
/// Each node has the greatest weight beneath it, by which a search skips it.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/terms/{term}/tree", tag = "Terms",
    params(IndexPath, TermPath, LevelsWanted, At),
    responses((status = 200, description = "The top levels of the tree.", body = TreeReply)))]
async fn get_term_tree(
    target: Target,
    Path(TermPath { term }): Path<TermPath>,
    Params(wanted): Params<LevelsWanted>,
    Params(at): Params<At>,
) -> ApiResult<Json<TreeReply>> {
    let depth = wanted.depth.unwrap_or(6);
    if depth > DEEPEST {
        return Err(ApiError::invalid(format!("depth may be {DEEPEST} at most")));
    }
    let reply = target.read(move |target| {
        let snapshot = target.snapshot(&at.selector())?;
        let root = snapshot
            .term_tree(&term, depth)?
            .ok_or_else(|| no_term(&term))?;
        Ok(TreeReply {
            snapshot: snapshot.id(),
            root,
        })
    });
    reply.await
}
