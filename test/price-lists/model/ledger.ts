import { least, minus, rounded, sum } from './fractions.ts';
import { isSomething } from './month.ts';

/** Adjustments of several earlier months share a line. */
function merged(lines) {
  const groups = Map.groupBy(lines, (line) => (line.kind === 'usage' ? line : line.kind)).values();
  return [...groups].map((group) => ({ ...group[0], amount: sum(...group.map(({ amount }) => amount)) }));
}

/** An account's invoices, and the fees that have been charged towards the next. */
export class Ledger {
  invoices = [];
  carried = '0';
  #fees = [];

  constructor(currency) {
    this.places = currency === 'JPY' ? 0 : 2;
  }

  /** Charges have six places, and a line is their sum. */
  #money = (exact) => rounded(rounded(exact, 6), this.places);

  addFee(plan, amount) {
    if (isSomething({ amount })) this.#fees.push({ kind: 'fee', plan, amount });
  }

  /** Issues the fees, with what has changed in these months, of which the last is the invoice's own. */
  issueFor(months = []) {
    const lines = months.map((month) => month.takeLines(this.#money));
    this.#issue([...this.#fees.splice(0), ...merged(lines.slice(0, -1).flat()), ...(lines.at(-1) ?? [])]);
  }

  issueOneOff(amount) {
    this.#issue([{ kind: 'other', amount }]);
  }

  #issue(exactLines) {
    if (exactLines.length === 0) return;
    const lines = exactLines.map((line) => ({ ...line, amount: this.#money(line.amount) }));
    const total = this.#money(sum(...lines.map(({ amount }) => amount)));
    const creditUsed = least(this.carried, total);
    this.carried = minus(this.carried, creditUsed);
    const amountDue = this.#money(minus(total, creditUsed));
    const state = Number(amountDue) > 0 ? 'open' : 'paid';
    this.invoices.push({ number: this.invoices.length + 1, state, total, amountDue, creditUsed, lines });
  }

  /** Only for one-offs. What a void does to fees is held to the laws in test/laws, and has no rule here. */
  void(invoice) {
    if (invoice.state === 'paid') return 409;
    if (invoice.state === 'open') this.carried = sum(this.carried, invoice.creditUsed);
    invoice.state = 'void';
    return 204;
  }
}
