// Whatever is lost, repeated or killed on the way, an invoice is finalized once and paid once.
import { describe, expect, it } from 'vitest';
import { SWEEP_EVENT } from '../../infra/local/background.ts';
import { worker } from '../../shared/api/functions.ts';
import { DAY, HOUR, MINUTE } from '../../shared/domain/basics/time.ts';
import { ok, problemOf, times } from '../support/api.ts';
import { newBuyer, RETURN, service, stripe, tell, useStripe } from '../support/stripe-shop.ts';
import { heldUntil } from '../support/table-proxy.ts';

useStripe();

const blocked = async (buyer) => (await buyer.events('payment.blocked')).map(({ description }) => description);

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
