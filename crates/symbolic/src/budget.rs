//! Refuses work that would outgrow the budget of terms, before most of it is done.

use crate::{Error, Orders};

/// The most terms that a derivation may have, over all its independent real coordinates.
pub const TERM_BUDGET: usize = 4_000_000;

/// A trial of this size predicts well enough to refuse on.
const DECISIVE_TRIAL: usize = TERM_BUDGET / 12;

/// A derivation stopped at this term of the recursion.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outgrown {
    pub(crate) at_term: usize,
}

/// Whether the next term of a recursion would pass the budget, if the sizes keep their growth.
pub(crate) fn next_term_outgrows(sizes: &[usize]) -> bool {
    let next = match *sizes {
        [.., older, before, last] => last * last / before.max(older).max(1),
        _ => 0,
    };
    sizes.iter().sum::<usize>() + next.min(30 * sizes.last().unwrap_or(&0)) > TERM_BUDGET
}

/// Runs `derive` at `orders`, if trials at lower N predict that the result fits the budget.
///
/// Sizes grow by a factor with each order, and that factor falls slowly. So the trials cost a
/// small share of the work, and their prediction errs on the large side.
pub(crate) fn within_budget<T>(
    orders: Orders,
    derive: impl Fn(Orders) -> Result<T, Outgrown>,
    size: impl Fn(&T) -> usize,
) -> Result<T, Error> {
    let attempt = |order: usize| {
        derive(Orders { order, ..orders }).map_err(|Outgrown { at_term }| {
            let fewer_terms = Orders { magnus: at_term - 1, order };
            refusal(
                orders,
                order.checked_sub(1).map_or(fewer_terms, |order| Orders { order, ..orders }),
            )
        })
    };
    let mut previous = 0;
    for order in 0..orders.order {
        let current = size(&attempt(order)?);
        if order >= 2 && previous > 0 {
            let sizes = std::iter::successors(Some(current), |size| {
                Some(size.saturating_mul(current) / previous)
            });
            let fitting =
                sizes.take(orders.order - order + 1).take_while(|&size| size <= TERM_BUDGET);
            let reachable = order + fitting.count().saturating_sub(1);
            if reachable == orders.order {
                break;
            } else if current >= DECISIVE_TRIAL {
                return Err(refusal(orders, Orders { order: reachable, ..orders }));
            }
        }
        previous = current;
    }
    attempt(orders.order)
}

fn refusal(asked: Orders, fitting: Orders) -> Error {
    Error::new(format!(
        "{} Magnus terms at order {} are set to outgrow the budget of {TERM_BUDGET} terms; \
         {} Magnus terms at order {} would fit",
        asked.magnus, asked.order, fitting.magnus, fitting.order
    ))
}
