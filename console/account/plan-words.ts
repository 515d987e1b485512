// What a plan is, and what is to become of it, in words.
import type { ListedPlan, Plan, PriceList } from '../../shared/client/index.ts';
import { formatDate, formatMoney, formatNumber } from '../parts/format.ts';

export function listedPlan({ items }: PriceList, name: string): ListedPlan | undefined {
  return items.find(({ plan }) => plan === name);
}

export function titleOf({ plan, title }: Pick<Plan, 'plan' | 'title'>): string {
  return title ?? (plan || 'Custom terms');
}

export function withQuantity(item: Pick<Plan, 'plan' | 'title' | 'quantity'>): string {
  return item.quantity > 1 ? `${titleOf(item)} × ${formatNumber(item.quantity)}` : titleOf(item);
}

export function feeInWords(fee: string | number | undefined, currency: string, interval: Plan['interval']): string {
  return interval && fee !== undefined && Number(fee) > 0 ? `${formatMoney(fee, currency)} a ${interval}` : 'No fee';
}

function targetOf({ next }: Plan, prices: PriceList): string | undefined {
  return next && withQuantity({ ...next, title: listedPlan(prices, next.plan)?.title });
}

/** What of `before` waits no longer in `after`. With no `after`, the plan ends. */
export function whatIsCalledOff(before: Plan, after: Plan | undefined, prices: PriceList): string | undefined {
  const [target, { endsTimestamp }] = [targetOf(before, prices), before];
  const sentences = [
    target && (!after || before.next?.plan !== after.next?.plan) && `The change to ${target} is called off.`,
    endsTimestamp && after && !after.endsTimestamp && `The end on ${formatDate(endsTimestamp)} is called off.`,
  ];
  return sentences.filter(Boolean).join(' ') || undefined;
}

/** A change is kept beside an end, in case that is called off, but is not worth a word while it cannot come. */
export function whatWaits(held: Plan, prices: PriceList): string | undefined {
  const { endsTimestamp, periodUntilTimestamp } = held;
  const target = endsTimestamp === periodUntilTimestamp ? undefined : targetOf(held, prices);
  const sentences = [
    target && `Changes to ${target} on ${formatDate(periodUntilTimestamp)}.`,
    endsTimestamp && `Ends on ${formatDate(endsTimestamp)}.`,
  ];
  return sentences.filter(Boolean).join(' ') || undefined;
}

/** `after` is a preview, and `before` the plan that it would replace. */
export function whatWouldHappen(before: Plan | undefined, after: Plan, prices: PriceList): string {
  const terms = ({ fee, currency, interval }: Plan): string => feeInWords(fee, currency, interval).replace('No', 'no');
  const stays = before && withQuantity(before) === withQuantity(after) && terms(before) === terms(after);
  const waits = whatWaits(after, prices);
  return [
    `${withQuantity(after)} ${stays ? 'stays in force' : 'applies now'}, at ${terms(after)}.`,
    waits,
    before && whatIsCalledOff(before, after, prices),
  ]
    .filter(Boolean)
    .join(' ');
}
