// Whatever is lost, repeated or killed on the way, an invoice is finalized once and paid once.
import { describe, expect, it } from 'vitest';
import { SWEEP_EVENT } from '../../infra/local/background.ts';
import { worker } from '../../shared/api/functions.ts';
import { DAY, HOUR, MINUTE } from '../../shared/domain/basics/time.ts';
import { ok, problemOf, times } from '../support/api.ts';
import { dashboard, newBuyer, PROFILE, RETURN, service, stripe, tell, useStripe } from '../support/stripe-shop.ts';
import { heldUntil } from '../support/table-proxy.ts';

useStripe();

const blocked = async (buyer) => (await buyer.events('payment.blocked')).map(({ description }) => description);

/** A worker that has died makes no further call, to Stripe or to the table, and keeps its lease. */
const kill = (answer) => (buyer) => {
  service.proxy.fault = ({ caller, input }) =>
    caller === 'worker' && JSON.stringify(input).includes(buyer.id) ? 'bug' : undefined;
  stripe.setFault(() => 500);
  return answer;
};

/** Each lasts until the clock moves, or the SDK's own resend would hide it. */
const FAULTS = [
  ['the answer is lost', () => 'lose', 3 * MINUTE],
  ['a 500 is replayed', () => 'replay-500', 3 * MINUTE],
  ['the answer is lost and the key forgotten', () => 'lose', DAY + HOUR],
  ['the worker dies before it', kill(500), 3 * MINUTE],
  ['the worker dies after it', kill(undefined), 3 * MINUTE],
];

describe.each(FAULTS)('when %s', (_, fault, pause) => {
  async function suffer(buyer, step) {
    let isMet = false;
    stripe.setFault(({ name }) => {
      isMet ||= name === step;
      return name === step ? fault(buyer) : undefined;
    });
    await tell();
    expect(isMet).toBe(true);
    stripe.setFault();
    service.proxy.fault = undefined;
    await service.advance(pause);
  }

  it.each(['customers.update', 'invoices.create', 'invoices.addLines', 'invoices.finalizeInvoice', 'invoices.pay'])(
    'at %s, a checkout ends in one plan and one payment',
    async (step) => {
      const buyer = newBuyer();
      stripe.completeCheckout(await buyer.begin({ plan: 'solo' }));
      await suffer(buyer, step);
      expect([buyer.atStripe(), await buyer.states()]).toEqual([['3000 paid ×1'], ['paid']]);
      expect((await buyer.eventNames()).sort()).toEqual(['invoice.issued', 'invoice.paid', 'subscription.created']);
    },
  );

  it.each(['refunds.list', 'refunds.create'])('at %s, a refund is paid out once', async (step) => {
    const buyer = await newBuyer().checkOut();
    const invoice = await buyer.bill(50);
    await tell();
    await buyer.refund(invoice, 20);
    await suffer(buyer, step);
    await tell();
    expect([await buyer.books(), buyer.money()]).toEqual([{ paid: 50, refunded: 20 }, 3000]);
    expect((await buyer.list('invoices'))[1].payout).toBe('stripe');
  });

  it.each(['invoicePayments.list', 'disputes.list'])('at %s, a lost dispute is recorded once', async (step) => {
    const buyer = await newBuyer().checkOut({ plan: 'solo' });
    stripe.dispute(buyer.theirs()[0].id, 'lost');
    await suffer(buyer, step);
    expect([await buyer.books(), await buyer.plans()]).toEqual([{ paid: 30, refunded: 30 }, ['free active']]);
    expect(await buyer.events('invoice.disputed')).toHaveLength(1);
  });

  it('at creditNotes.create, a credit note is made once, and at its void the invoice is voided', async () => {
    const buyer = newBuyer();
    ok(await buyer.call('PUT', '/plans/pro'));
    await tell();
    ok(await buyer.call('PUT', '/plans/solo', { body: { when: 'now' } }));
    await suffer(buyer, 'creditNotes.create');
    const [{ id, amount_due }] = buyer.theirs();
    const notes = stripe.all('credit_note').filter(({ invoice }) => invoice === id);
    expect([notes.length, amount_due, await buyer.books()]).toEqual([1, 3000, { owed: 30 }]);

    ok(await buyer.mark((await buyer.list('invoices'))[0], 'void'), 204);
    await suffer(buyer, 'creditNotes.voidCreditNote');
    expect(buyer.theirs()[0].status).toBe('void');
  });

  it("at invoices.voidInvoice, a deleted customer's invoice moves once", async () => {
    const buyer = newBuyer();
    await buyer.bill(5);
    await tell();
    const deleted = (await dashboard().customers.del(buyer.customer())).id;
    await suffer(buyer, 'invoices.voidInvoice');
    expect([stripe.invoices(deleted)[0].status, buyer.atStripe(), await buyer.states()]).toEqual([
      'void',
      ['500 open ×0'],
      ['open'],
    ]);
  });

  it('at invoices.pay, a lost card is charged once', async () => {
    const buyer = await newBuyer().checkOut({}, 'lost');
    await buyer.bill(5);
    await suffer(buyer, 'invoices.pay');
    const failures = stripe.events
      .take()
      .filter(({ type, data }) => type === 'invoice.payment_failed' && data.object.id === buyer.theirs()[0].id);
    expect([failures.length, (await buyer.events('invoice.payment.failed')).length]).toEqual([1, 1]);
  });

  it.each(['customers.create', 'invoices.sendInvoice'])('at %s, an invoice can be paid by its link', async (step) => {
    const buyer = newBuyer();
    ok(await buyer.call('PUT', '/profile', { body: PROFILE }), 204);
    await buyer.bill(12.34);
    await suffer(buyer, step);
    const [{ paymentUrl }] = await buyer.list('invoices');
    // Only a forgotten key can send the e-mail twice.
    expect(buyer.theirs()[0].emails).toBe(step === 'invoices.sendInvoice' && pause > DAY ? 2 : 1);
    stripe.payByLink(paymentUrl);
    await tell();
    expect([buyer.customers().length, buyer.atStripe(), await buyer.states()]).toEqual([1, ['1234 paid ×1'], ['paid']]);
  });
});

it('makes one customer for checkouts at once, and after a 503', async () => {
  const [busy, unlucky] = [newBuyer(), newBuyer()];
  await times(4, () => busy.begin());
  stripe.setFault(({ name }) => (name === 'customers.create' ? 'replay-500' : undefined));
  expect(problemOf(await unlucky.asOwner('POST', '/checkout', RETURN))).toEqual([24]);
  stripe.setFault();
  await unlucky.begin();
  expect([busy.customers().length, unlucky.customers().length]).toEqual([1, 1]);
});

it('deletes a draft that Stripe made out of sight', async () => {
  const buyer = await newBuyer().checkOut();
  await buyer.bill(5);
  stripe.setFault(({ name }) => (name === 'invoices.create' ? 'replay-500' : undefined));
  await service.settle();
  const unlisted = () => buyer.theirs().length === 1;
  stripe.setFault(({ name }) => (name === 'invoices.list' && unlisted() ? { rewrite: { data: [] } } : undefined));
  const before = stripe.calls.length;
  await service.advance(MINUTE);
  expect(stripe.calls.slice(before).map(({ name }) => name)).toContain('invoices.del');
  expect(buyer.atStripe()).toEqual(['500 paid ×1']);
});

it('takes a draft for deleted when the answer to that is lost', async () => {
  const buyer = await newBuyer().checkOut();
  await buyer.bill(5);
  stripe.setFault(({ name }) => (name === 'invoices.addLines' ? 503 : undefined));
  await service.settle();
  const faults = ['lose'];
  stripe.setFault(({ name }) => (name === 'invoices.del' ? faults.shift() : undefined));
  await service.advance(HOUR);
  expect([faults, buyer.atStripe(), await blocked(buyer)]).toEqual([[], ['500 paid ×1'], []]);
});

it('never finalizes a draft of another amount', async () => {
  const buyer = await newBuyer().checkOut();
  const invoice = await buyer.bill(5);
  stripe.setFault(({ name }) => (name === 'invoices.addLines' ? { rewrite: { subtotal: 1000 } } : undefined));
  await service.settle();
  expect([buyer.atStripe(), await blocked(buyer)]).toEqual([['500 draft ×0'], [expect.stringContaining('not 500')]]);
  ok(await buyer.mark(invoice, 'void'), 204);
  await service.settle();
  expect(buyer.atStripe()).toEqual([]);
});

describe('a worker that outlives its lease', () => {
  const sweep = () => service.host.invoke(worker, SWEEP_EVENT);
  const overtake = () => {
    service.passTime(3 * MINUTE);
    return sweep();
  };

  it('makes no second invoice', async () => {
    const buyer = await newBuyer().checkOut();
    await buyer.bill(5);
    stripe.setFault(heldUntil(({ name }) => name === 'invoices.create', overtake));
    await service.settle();
    await service.advance(HOUR);
    expect([buyer.atStripe(), await buyer.states()]).toEqual([['500 paid ×1'], ['paid']]);
  });

  it('makes no second customer', async () => {
    const buyer = newBuyer();
    await buyer.bill(5);
    const overtakeLate = () => {
      service.passTime(HOUR);
      return overtake();
    };
    stripe.setFault(heldUntil(({ name }) => name === 'customers.create', overtakeLate));
    await service.settle();
    await service.advance(HOUR);
    expect([buyer.customers().length, buyer.theirs().length]).toEqual([1, 1]);
  });

  it('adds no lines to a draft that the next worker is about to finalize', async () => {
    const buyer = await newBuyer().checkOut();
    const { id } = await buyer.bill(5);
    const finalizing = Promise.withResolvers();
    let next;
    service.proxy.fault = heldUntil(
      ({ input }) => input.Key?.sk.S === `INVOICE#${id}` && buyer.theirs().length > 0,
      () => {
        next = overtake();
        return finalizing.promise;
      },
    );
    const late = sweep();
    stripe.setFault(
      heldUntil(
        ({ name }) => name === 'invoices.finalizeInvoice',
        () => {
          finalizing.resolve();
          return late;
        },
      ),
    );
    await late;
    await next;
    await service.advance(HOUR);
    expect([buyer.atStripe(), await buyer.states()]).toEqual([['500 paid ×1'], ['paid']]);
  });
});

describe('events', () => {
  it.each([
    ['twice', (events) => [...events, ...events]],
    ['backwards', (events) => events.toReversed()],
    ['never', () => []],
  ])('may come %s', async (_, arrange) => {
    const buyer = newBuyer();
    const all = [];
    const deliver = async (pause) => {
      all.push(...stripe.events.take());
      await tell(arrange(all));
      await service.advance(pause);
    };
    stripe.completeCheckout(await buyer.begin({ plan: 'hobby' }), 'declines');
    await service.settle();
    await buyer.bill(7);
    await deliver(HOUR);
    stripe.payByLink(buyer.theirs()[0].id);
    await deliver(DAY);
    expect([buyer.atStripe(), await buyer.states()]).toEqual([['700 paid ×1'], ['paid']]);
    expect((await buyer.eventNames()).sort()).toEqual([
      'invoice.issued',
      'invoice.paid',
      'invoice.payment.failed',
      'subscription.created',
    ]);
  });

  it('are not needed for a checkout, which is read until it expires', async () => {
    const [late, gone] = [newBuyer(), newBuyer()];
    const [url] = [await late.begin({ plan: 'hobby' }), await gone.begin({ plan: 'hobby' })];
    await service.advance(23 * HOUR);
    stripe.completeCheckout(url);
    await service.advance(3 * HOUR);
    expect([await late.plans(), await gone.plans()]).toEqual([['hobby active'], ['free active']]);
    const left = (await service.items()).filter(({ pk }) => pk.includes(gone.id));
    expect(left.map(({ sk }) => sk)).toEqual(['PAYER']);
  });
});

describe("the vendor's mark", () => {
  it.each([
    ['void', '900 void ×0'],
    ['paid', '900 paid ×0'],
  ])('of %s just before the charge prevents it', async (state, theirs) => {
    const buyer = await newBuyer().checkOut();
    const invoice = await buyer.bill(9);
    stripe.setFault(async ({ name }) => {
      if (name === 'invoices.finalizeInvoice') ok(await buyer.mark(invoice, state), 204);
    });
    await service.settle();
    expect([buyer.atStripe(), await buyer.states(), await blocked(buyer)]).toEqual([[theirs], [state], []]);
  });

  it('must wait while the charge is on its way', async () => {
    const buyer = await newBuyer().checkOut();
    const invoice = await buyer.bill(9);
    const answers = [];
    stripe.setFault(async ({ name }) => {
      if (name === 'invoices.pay') answers.push((await buyer.mark(invoice, 'void')).status);
    });
    await service.settle();
    expect([answers, buyer.atStripe(), await buyer.states()]).toEqual([[503], ['900 paid ×1'], ['paid']]);
  });

  it('is taken while Stripe is down, and reaches it later', async () => {
    const buyer = await newBuyer().checkOut();
    const invoice = await buyer.bill(9);
    stripe.setFault(({ name }) => (name === 'invoices.pay' ? 500 : undefined));
    await service.settle();
    ok(await buyer.mark(invoice, 'void'), 204);
    stripe.setFault(({ name }) => (name === 'invoices.voidInvoice' ? 'lose' : undefined));
    await service.settle();
    await service.advance(HOUR);
    expect([buyer.atStripe(), await blocked(buyer)]).toEqual([['900 void ×0'], []]);
  });

  it('that comes after an unheard payment tells the vendor', async () => {
    const buyer = newBuyer();
    const invoice = await buyer.bill(9);
    await service.settle();
    stripe.payByLink(buyer.theirs()[0].id);
    ok(await buyer.mark(invoice, 'void'), 204);
    await tell();
    expect(await blocked(buyer)).toEqual([expect.stringContaining('marked void here, but Stripe has collected it')]);
  });
});

describe('a refusal', () => {
  const alarms = (buyer) => service.log.filter((line) => line.includes('StripeRefusals') && line.includes(buyer.id));

  it('of the key raises the alarm each time and the event once, and loses nothing', async () => {
    const buyer = newBuyer();
    stripe.setFault(() => 401);
    await buyer.bill(3);
    expect(problemOf(await buyer.asOwner('POST', '/billing-portal', RETURN))).toEqual([24]);
    await service.settle();
    await service.advance(HOUR);
    expect([await blocked(buyer), alarms(buyer).length]).toEqual([[expect.stringContaining('key is wrong')], 3]);
    stripe.setFault();
    await service.advance(HOUR);
    expect(buyer.atStripe()).toEqual(['300 open ×0']);
  });

  it('of one invoice holds up no other', async () => {
    const buyer = await newBuyer().checkOut();
    const [first] = [await buyer.bill(1), await buyer.bill(2)];
    stripe.setFault(({ name, id }) =>
      name === 'invoices.finalizeInvoice' && id === buyer.theirs()[0].id
        ? { status: 400, code: 'customer_tax_location_invalid' }
        : undefined,
    );
    await service.settle();
    await service.advance(HOUR);
    expect(buyer.atStripe()).toEqual(['100 draft ×0', '200 paid ×1']);
    expect(await buyer.events('payment.blocked')).toMatchObject([
      { resourceID: first.id, severity: 'critical', description: expect.stringContaining("customer's address") },
    ]);
    stripe.setFault();
    await service.advance(HOUR);
    expect(buyer.atStripe()).toEqual(['100 paid ×1', '200 paid ×1']);
  });
});
