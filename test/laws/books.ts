// The laws of money that one account's answers must keep. They know no price and no rule of pricing. Sums are in cents.
import assert from 'node:assert/strict';

export const cents = (amount) => Math.round(amount * 100) + 0;
export const totalOf = (items, member) => items.reduce((total, item) => total + cents(item[member]), 0);
export const standing = ({ invoices }) => invoices.filter(({ state }) => state !== 'void');
export const linesOf = (invoices) => invoices.flatMap(({ lines }) => lines);

/** Law 1, against the money that this account was seen to pay and to get back. */
export function booksBalance() {
  const moved = { paid: 0, refunded: 0 };
  return {
    acted({ act, isRefused, before }) {
      const invoice = !isRefused && before.invoices[act.number - 1];
      if (act.state === 'paid' && invoice?.state === 'open') moved.paid += cents(invoice.amountDue);
      if (act.kind === 'refund' && invoice)
        moved.refunded += cents(act.body.amount ?? invoice.amountPaid - invoice.amountRefunded);
    },
    looked(view) {
      const [paid, refunded, owed, credit] = ['paid', 'refunded', 'owed', 'credit'].map((name) =>
        cents(view.balance[name]),
      );
      const open = totalOf(
        view.invoices.filter(({ state }) => state === 'open'),
        'amountDue',
      );
      assert.deepEqual(
        { paid, refunded, owed },
        { ...moved, owed: open },
        'law 1: the balance is not the money that moved',
      );
      assert.equal(
        totalOf(standing(view), 'total'),
        paid - refunded + owed - credit,
        'law 1: the books do not balance',
      );
      assert.ok(credit >= 0, 'law 1: the credit is negative');
      for (const [index, { number, total, lines }] of view.invoices.entries())
        assert.deepEqual(
          [number, cents(total)],
          [index + 1, totalOf(lines, 'amount')],
          'law 1: a number or a total is wrong',
        );
    },
  };
}

/** A plan shows a part period as it is, so under a calendar anchor the whole one is reckoned from its end. */
function rateOf({ fee, interval, periodFromTimestamp, periodUntilTimestamp }, anchor) {
  const end = new Date(periodUntilTimestamp);
  const first = Date.UTC(end.getUTCFullYear(), end.getUTCMonth() - (interval === 'year' ? 12 : 1));
  const from = anchor === 'calendar' ? first : Date.parse(periodFromTimestamp);
  return { rate: Number(fee) && (fee * 100) / (end - from), until: end.getTime() };
}

/** Law 2: the fee lines come to each fee that was shown, times the share of its period for which it was. */
export function timeIsChargedOnce({ anchor }) {
  const worth = (rates, from, to = Infinity) =>
    rates.reduce((total, { rate, until }) => total + rate * Math.max(0, Math.min(to, until) - from), 0);
  /** The time that a cancellation left unused, by subscription. */
  const unused = new Map();
  const ratesOf = (plans) => [...plans.map((plan) => rateOf(plan, anchor)), ...[...unused.values()].flat()];
  let [past, applies] = [0, true];
  return {
    passed({ from, until, before }) {
      past += worth(ratesOf(before), from, until);
    },
    acted({ act, isRefused, id, before, after }) {
      if (isRefused) return;
      const own = before.plans.filter(({ subscriptionID }) => subscriptionID === id);
      const setsTerm = act.body?.subscriptionPeriod !== undefined && own[0]?.status !== 'trialing';
      if (act.state === 'void' || act.kind === 'refund' || setsTerm) applies = false;
      if (act.body?.status === 'inactive' && own.length > 0)
        unused.set(
          id,
          own.map((plan) => rateOf(plan, anchor)),
        );
      for (const { subscriptionID } of after.plans) unused.delete(subscriptionID);
    },
    looked(view) {
      const fees = linesOf(view.invoices).filter(({ kind }) => kind === 'fee');
      const [billed, due] = [totalOf(fees, 'amount'), past + worth(ratesOf(view.plans), view.now)];
      assert.ok(
        !applies || Math.abs(billed - due) <= fees.length / 2 + 0.01,
        `law 2: ${billed} is billed in fees, not ${due}`,
      );
    },
  };
}

/** Law 3, as far as one account shows it: no subscription is ever billed less than nothing. */
export function noMoneyFromNothing() {
  return {
    looked(view) {
      for (const own of Object.values(Object.groupBy(standing(view), ({ subscriptionID }) => subscriptionID))) {
        const billed = totalOf(own, 'total');
        assert.ok(
          !own[0].subscriptionID || billed >= -linesOf(own).length / 2,
          `law 3: a subscription is billed ${billed}`,
        );
      }
    },
  };
}

/** Units refunded after their plan's last invoice get one of their own, which any request may set off. */
function isLateRefund(lines) {
  const usage = lines.filter(({ kind }) => kind === 'usage');
  const isGivenBack = usage.length > 0 && usage.every(({ description }) => description.endsWith('given back'));
  return isGivenBack && lines.every(({ kind }) => kind !== 'fee');
}

/** A preview and the upcoming invoice are what is then invoiced, and an invoice's lines never change. */
export function foresightComesTrue() {
  return {
    acted({ act, isRefused, preview, before, after }) {
      const issued = after.invoices.slice(before.invoices.length);
      assert.deepEqual(
        linesOf(after.invoices.slice(0, before.invoices.length)),
        linesOf(before.invoices),
        'lines have changed',
      );
      if (preview && !isRefused) {
        const isOwn = ({ lines }) => !isLateRefund(lines) || isLateRefund(preview.body.lines);
        assert.deepEqual(linesOf(issued.filter(isOwn)), preview.body.lines, 'the preview was wrong');
      }
      if (preview) assert.equal(preview.status >= 400, isRefused, 'only one of a request and its preview was refused');
      for (const { subscriptionID, issuedTimestamp, lines } of act.kind === 'wait' ? before.upcoming : []) {
        const first = issued.find((invoice) => invoice.subscriptionID === subscriptionID);
        if (Date.parse(issuedTimestamp) <= after.now && lines.length > 0)
          assert.deepEqual(first?.lines, lines, 'the upcoming invoice was wrong');
      }
    },
  };
}

/** Usage is taken just where the check said that it would be, and leaves that much less. */
export function limitsAreExact() {
  return {
    acted({ act: { kind, body }, isRefused, before, after }) {
      if (kind !== 'use' || !(body.quantity > 0) || body.enforce === false) return;
      const [had, has] = [before, after].map(
        ({ access }) => access.find((one) => one.entitlementType === body.entitlementType).remaining,
      );
      assert.equal(isRefused, had >= 0 && body.quantity > had, `${body.quantity} were asked of ${had}`);
      assert.equal(has, had < 0 || isRefused ? had : had - body.quantity, `${had} were left before`);
    },
  };
}
