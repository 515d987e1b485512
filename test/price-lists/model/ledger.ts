import { compare, least, minus, rounded, sum } from './fractions.ts';

/** An account's invoices, and what has been charged towards the next. */
export class Ledger {
  invoices = [];
  carried = '0';
  #pending = { fees: [], usage: new Map(), minimum: 0, usageCredit: 0 };

  constructor(currency) {
    this.places = currency === 'JPY' ? 0 : 2;
  }

  /** Charges have six places, and a line is their sum. */
  #money = (exact) => rounded(rounded(exact, 6), this.places);

  addFee(line) {
    if (compare(rounded(line.amount, 6), 0) !== 0) this.#pending.fees.push(line);
  }

  addUsage({ plan, type, price, units }, cost) {
    const key = [plan, type, price, units].join();
    const amount = sum(this.#pending.usage.get(key)?.amount ?? 0, cost);
    this.#pending.usage.set(key, { kind: 'usage', plan, entitlementType: type, amount });
  }

  addShare(name, amount) {
    this.#pending[name] = sum(this.#pending[name], amount);
  }

  issueFees() {
    return this.issue(this.#pending.fees.splice(0));
  }

  issueAll() {
    const { fees, usage, minimum, usageCredit } = this.#pending;
    this.#pending = { fees: [], usage: new Map(), minimum: 0, usageCredit: 0 };
    const lines = [...usage.values()].filter(({ amount }) => compare(rounded(amount, 6), 0) !== 0);
    const used = sum(...lines.map(({ amount }) => this.#money(amount)));
    const [short, free] = [minus(minimum, used), least(usageCredit, used)];
    if (compare(minimum, 0) > 0 && compare(rounded(short, 6), 0) > 0) lines.push({ kind: 'minimum', amount: short });
    if (compare(rounded(free, 6), 0) > 0) lines.push({ kind: 'credit', amount: minus(0, free) });
    return this.issue([...fees, ...lines]);
  }

  issue(exactLines) {
    if (exactLines.length === 0) return;
    const lines = exactLines.map((line) => ({ ...line, amount: this.#money(line.amount) }));
    const total = this.#money(sum(...lines.map(({ amount }) => amount)));
    const creditUsed = least(this.carried, total);
    this.carried = minus(this.carried, creditUsed);
    const amountDue = this.#money(minus(total, creditUsed));
    const state = Number(amountDue) > 0 ? 'open' : 'paid';
    this.invoices.push({ number: this.invoices.length + 1, state, total, amountDue, creditUsed, lines });
  }

  void(invoice) {
    if (invoice.state === 'paid') return 409;
    if (invoice.state === 'void') return 204;
    invoice.state = 'void';
    this.carried = sum(this.carried, invoice.creditUsed);
    return 204;
  }
}
