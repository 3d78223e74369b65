//! Refuses work that would outgrow the budget of terms, before most of it is done.

use crate::failure::Failure;
use crate::{Error, Orders};

/// A trial of this share of the budget predicts well enough to refuse on.
const DECISIVE_SHARE: usize = 12;

/// A derivation that stopped at a term of the recursion.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stopped {
    pub(crate) at_term: usize,
    pub(crate) cause: Failure,
}

#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) terms: usize,
    /// Whether N alone says how far the derivation goes.
    pub(crate) is_effective: bool,
}

impl Budget {
    /// Whether the next term of a recursion would pass the budget, if the sizes keep their growth.
    pub(crate) fn is_outgrown_next(self, sizes: &[usize]) -> bool {
        let next = match *sizes {
            [.., older, before, last] => last * last / before.max(older).max(1),
            _ => 0,
        };
        sizes.iter().sum::<usize>() + next.min(30 * sizes.last().unwrap_or(&0)) > self.terms
    }

    /// Runs `derive` at `orders`, if trials at lower N predict that the result fits the budget.
    ///
    /// Sizes grow by a factor with each order, and that factor falls slowly. So the trials cost a
    /// small share of the work, and their prediction errs on the large side.
    pub(crate) fn derive<T>(
        self,
        orders: Orders,
        derive: impl Fn(Orders) -> Result<T, Stopped>,
        size: impl Fn(&T) -> usize,
    ) -> Result<T, Error> {
        let attempt = |order: usize| {
            derive(Orders { order, ..orders }).map_err(|stopped| self.error(stopped, orders, order))
        };
        let mut previous = 0;
        for order in 0..orders.order {
            let current = size(&attempt(order)?);
            if order >= 2 && previous > 0 {
                let sizes = std::iter::successors(Some(current), |size| {
                    Some(size.saturating_mul(current) / previous)
                });
                let fitting =
                    sizes.take(orders.order - order + 1).take_while(|&size| size <= self.terms);
                let highest_fitting = order + fitting.count().saturating_sub(1);
                if highest_fitting == orders.order {
                    break;
                } else if current >= self.terms / DECISIVE_SHARE {
                    return Err(self.refusal(orders, Orders { order: highest_fitting, ..orders }));
                }
            }
            previous = current;
        }
        attempt(orders.order)
    }

    /// The error for a derivation at `asked`, whose trial at `order` stopped so.
    fn error(self, Stopped { at_term, cause }: Stopped, asked: Orders, order: usize) -> Error {
        let fewer_terms = Orders { magnus: at_term - 1, order };
        if cause == Failure::Budget {
            let lower_order = order.checked_sub(1).map(|order| Orders { order, ..asked });
            return self.refusal(asked, lower_order.unwrap_or(fewer_terms));
        }
        let advice = match cause {
            Failure::Stuck | Failure::Unsound => String::new(),
            _ if at_term == 1 || self.is_effective => String::new(),
            _ => format!("; {} Magnus terms at order {order} would fit", fewer_terms.magnus),
        };
        Error::new(format!("term {at_term} cannot be derived at order {order}: {cause}{advice}"))
    }

    fn refusal(self, asked: Orders, fitting: Orders) -> Error {
        let name = |Orders { magnus, order }| match self.is_effective {
            true => format!("A_eff and K at order {order}"),
            false => format!("{magnus} Magnus terms at order {order}"),
        };
        let (asked, fitting) = (name(asked), name(fitting));
        Error::new(format!(
            "{asked} are set to outgrow the budget of {} terms; {fitting} would fit",
            self.terms
        ))
    }
}
