// The stand-ins live in this process, so they outlive the service's deaths. A request that is on its way while the clock
// jumps has not taken six days, so they forget keys only by the time that the service has caught up with.
import { startStripeStandIn } from '../../infra/local/stripe/stand-in.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { startZuora, ZUORA_SECRETS } from '../support/zuora.ts';
import { auditInvoices } from './audit-invoices.ts';
import { auditMoney } from './audit-money.ts';
import { auditStripe } from './audit-stripe.ts';
import { auditZuora } from './audit-zuora.ts';

async function stripe(victim) {
  const standIn = await startStripeStandIn({
    now: () => victim.now,
    forgetsBy: () => victim.caughtUp,
    endpoint: `${victim.url}/webhooks/stripe`,
  });
  return {
    hasInvoices: true,
    standIn,
    config: { stripe: { baseUrl: standIn.url } },
    env: standIn.environment,
    faults: ['lose', 'lose', 'replay-500', 429, 503],
    setFault: (fault) =>
      standIn.setFault(() => {
        standIn.calls.length = 0;
        return fault?.();
      }),
    async welcome(api, { card }) {
      if (card) standIn.completeCheckout((await api.createCheckout({ returnUrl: victim.url })).url, card);
    },
    /** Events that the service did not take are sent again, as Stripe would. */
    async catchUp() {
      await standIn.events.delivered();
      for (const event of standIn.events.take()) await standIn.events.send(event);
    },
    aroundTheEnd: (close) => close(),
    async audit(books, findings) {
      return {
        ...(await auditInvoices(books, findings)),
        ...(await auditMoney(books, findings)),
        ...(await auditStripe(books, findings, standIn)),
      };
    },
    close: standIn.close,
  };
}

async function zuora(victim) {
  const standIn = await startZuora(
    () => victim.now,
    () => victim.caughtUp,
  );
  return {
    hasInvoices: false,
    config: { zuora: standIn.config },
    env: ZUORA_SECRETS,
    faults: ['lose', 'lose', 'drop', 'lock', 503],
    setFault(fault) {
      standIn.fault = fault;
    },
    /** Loses the answers for the charges that `close` makes, until Zuora has forgotten their keys. */
    async aroundTheEnd(close) {
      standIn.fault = (kind) => ({ usage: 'lose', replay: 'drop' })[kind];
      await close();
      await victim.settleAt(victim.now);
      standIn.fault = undefined;
      await victim.leapTo(victim.now + 2 * DAY);
    },
    audit: (books, findings) => auditZuora(books, findings, standIn),
    close: () => standIn.close(),
  };
}

/** A configuration can have only one of them. */
export const BILLERS = { stripe, zuora };
