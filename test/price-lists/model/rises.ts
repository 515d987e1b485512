// A quota that rises within its own month or year gives only a share of the rise until then.
import { monthOf, restOf, yearOf } from './calendar.ts';
import { termsIn } from './choices.ts';
import { ceiling, product } from './fractions.ts';

/** What a holding gives of a type at this instant. With no price, only the free units can be had. */
export function termsNow(holding, type, now) {
  const share = holding.shares[type];
  const terms = { ...termsIn(holding, type), ...(share?.until > now && share.amounts) };
  return terms.isPriced ? terms : { ...terms, limit: terms.free };
}

/** Call it before `holding` becomes `to`. A rise that was not bought is given whole. */
export function shareRises({ quotas, sub, now }, holding, to, isBought) {
  for (const type of quotas) {
    const [before, after] = [termsIn(holding, type), termsIn(to, type)];
    const period = after.reset === 'year' ? yearOf(sub) : monthOf(sub);
    const had = holding.shares[type]?.until === period.until ? holding.shares[type].amounts : before;
    const share = isBought ? restOf(period, now) : 1;
    const isPart = holding.name === 'base' && sub.startedAt > period.from;
    const partOf = (units) =>
      isPart && units < Infinity ? ceiling(product(units, restOf(period, sub.startedAt))) : units;
    const amountOf = (key) => {
      // A fall within a first part month gets no more than that part's share, unless the plan before was given more.
      const joined = Math.max(after[key] - (before[key] - had[key]), partOf(after[key]));
      if (after[key] <= before[key]) return Math.min(had[key], after[key], joined || after[key]);
      if (after[key] === Infinity) return Infinity;
      return had[key] + ceiling(product(after[key] - before[key], share));
    };
    const amounts = { limit: amountOf('limit'), free: amountOf('free') };
    holding.shares[type] = after.reset === 'day' ? undefined : { amounts, until: period.until };
  }
}

/** An add-on that returns is new to each month or year that began after its end. */
export function shareReturn(model, addOn, endedAt) {
  const fresh = { entitlements: {}, shares: {} };
  shareRises(model, fresh, addOn, true);
  for (const type of model.quotas) {
    const { reset } = termsIn(addOn, type);
    const { from } = reset === 'year' ? yearOf(model.sub) : monthOf(model.sub);
    if (from > endedAt && reset !== 'never') addOn.shares[type] = fresh.shares[type];
  }
}
