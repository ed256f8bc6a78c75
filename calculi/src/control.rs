//! The rules of λ^try's four neighbours.

pub(crate) mod cdc;
mod context;
mod iswim;
mod lambda_mu;
mod modal;

pub(crate) use iswim::Iswim;
pub(crate) use lambda_mu::LambdaMu;
pub(crate) use modal::Modal;
