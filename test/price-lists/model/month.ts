import { compare, least, minus, rounded, sum } from './fractions.ts';

export const isSomething = ({ amount }) => compare(rounded(amount, 6), 0) !== 0;

/** One month of a subscription's usage. It can be invoiced again and again, each time for what has changed. */
export class Month {
  minimum = 0;
  usageCredit = 0;
  /** What each quota has cost through the base plan and each add-on, for budgets. */
  spent = {};
  #pending = new Map();
  #invoiced = { usage: 0, minimum: 0, credit: 0 };

  constructor({ until }) {
    this.until = until;
  }

  charge({ plan, seller, type, price, units }, cost) {
    const key = [plan, type, price, units].join();
    const amount = sum(this.#pending.get(key)?.amount ?? 0, cost);
    this.#pending.set(key, { kind: 'usage', plan, entitlementType: type, amount });
    this.spent[type] = { ...this.spent[type], [seller]: sum(this.spent[type]?.[seller] ?? 0, cost) };
  }

  /** `money` rounds a line. The minimum and the credit are measured against rounded lines. */
  takeLines(money) {
    const lines = [...this.#pending.values()].filter(isSomething);
    this.#pending.clear();
    const before = this.#invoiced;
    const usage = sum(before.usage, ...lines.map(({ amount }) => money(amount)));
    const covered = (amount) => least(amount, compare(usage, 0) > 0 ? usage : 0);
    const due = { minimum: minus(this.minimum, covered(this.minimum)), credit: minus(0, covered(this.usageCredit)) };
    this.#invoiced = { usage, ...due };
    for (const kind of ['minimum', 'credit']) {
      const line = {
        kind,
        amount: isSomething({ amount: before[kind] }) ? minus(money(due[kind]), money(before[kind])) : due[kind],
      };
      if (isSomething(line)) lines.push(line);
    }
    return lines;
  }
}
