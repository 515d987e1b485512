import { instantOf } from '../../domain/basics/time.ts';
import type { ZuoraConfig } from '../../domain/catalogue/config.ts';
import type { ChargeView } from '../../domain/rating/charge.ts';
import { type Customer, newAccount } from './account.ts';
import { dateOf, dateTimeOf, inclusiveEnd } from './calendar.ts';
import type { UsageRecord } from './client.ts';
import { fitQuantity } from './fields.ts';
import type { Order, ZuoraSubscription } from './state.ts';

/** All three, or a tenant that requires the last two leaves the order pending. */
function triggerDates(triggerDate: string): object[] {
  return ['ContractEffective', 'ServiceActivation', 'CustomerAcceptance'].map((name) => ({ name, triggerDate }));
}

function actionOf(order: Order, date: string): object {
  const { subscriptionNumber, ratePlanId: productRatePlanId } = order.target;
  switch (order.action) {
    case 'create': {
      const terms = { initialTerm: { termType: 'EVERGREEN', startDate: date } };
      return {
        type: 'CreateSubscription',
        createSubscription: { subscriptionNumber, terms, subscribeToRatePlans: [{ productRatePlanId }] },
      };
    }
    case 'changePlan': {
      const newProductRatePlan = { productRatePlanId };
      return {
        type: 'ChangePlan',
        changePlan: { productRatePlanId: order.oldRatePlanId, effectivePolicy: 'SpecificDate', newProductRatePlan },
      };
    }
    case 'cancel':
      return {
        type: 'CancelSubscription',
        cancelSubscription: { cancellationPolicy: 'SpecificDate', cancellationEffectiveDate: date },
      };
  }
}

/** The body of `POST /v1/orders`. The customer is needed only by an order that creates an account. */
export function orderRequest(order: Order, customer: Customer | undefined, config: ZuoraConfig): object {
  const { accountNumber, subscriptionNumber } = order.target;
  // A cancellation's date is the first day that is not billed.
  const date = dateOf(order.effectiveAt, config, order.action === 'cancel' ? 1 : 0);
  const isCreation = order.action === 'create';
  return {
    orderNumber: order.number,
    orderDate: dateOf(order.effectiveAt, config),
    ...(isCreation && order.createsAccount && customer
      ? { newAccount: newAccount(order.target, customer, config) }
      : { existingAccountNumber: accountNumber }),
    subscriptions: [
      {
        subscriptionNumber: isCreation ? undefined : subscriptionNumber,
        orderActions: [{ ...actionOf(order, date), triggerDates: triggerDates(date) }],
      },
    ],
  };
}

/** The charge is rated already: its amount is the quantity of a unit that costs 1.00, and below zero for a refund. */
export function usageRequest(charge: ChargeView, target: ZuoraSubscription, config: ZuoraConfig): UsageRecord {
  const [from, until] = [instantOf(charge.fromTimestamp), instantOf(charge.untilTimestamp)];
  return {
    AccountNumber: target.accountNumber,
    SubscriptionNumber: target.subscriptionNumber,
    UOM: config.uom,
    Quantity: fitQuantity(charge.amount),
    // The start alone decides which period bills the record.
    StartDateTime: dateTimeOf(from),
    EndDateTime: dateTimeOf(Math.max(from, inclusiveEnd(until, config))),
    Description:
      `${charge.entitlementType ?? `${charge.plan} ${charge.kind}`}: ${charge.quantity} ${charge.unit} at ${charge.unitPrice}`.slice(
        0,
        200,
      ),
    UniqueKey: charge.id,
  };
}
