import { DAY, earliest, HOUR, startOf } from '../basics/time.ts';
import { localSpan } from '../basics/zones.ts';
import type { Period } from '../catalogue/periods.ts';
import { type Accrual, type Billers, monthOf } from './accrual.ts';
import type { BillingRoute } from './rate.ts';

/** AWS takes usage by the hour. Zuora's bill run needs the tenant's last day of a month by the next morning. */
export function chargePeriod(route: BillingRoute, { zuora }: Billers, at: number): Period {
  if (route === 'direct' && zuora && zuora.timeZone !== 'UTC') return localSpan(zuora.timeZone, 'day', at);
  const length = route.startsWith('aws:') ? HOUR : DAY;
  return { from: startOf(length, at), until: startOf(length, at) + length };
}

/** Held capacity that nobody closed in time makes one longer charge. Zuora bills that in its first day's month. */
function lateEnd({ route, from }: Accrual, billers: Billers, now: number): number {
  const { from: today } = chargePeriod(route, billers, now);
  const { zuora } = billers;
  return route === 'direct' && zuora ? Math.min(today, localSpan(zuora.timeZone, 'month', from).until) : today;
}

/** When an open accrual closes, seen from `now`. */
export function closingTime(accrual: Accrual, billers: Billers, now: number): number {
  const { route, per, from, endsAt } = accrual;
  const { until } = chargePeriod(route, billers, from);
  const end = per && until < now ? lateEnd(accrual, billers, now) : until;
  return earliest([end, endsAt, monthOf(accrual, from)?.until]) ?? end;
}
