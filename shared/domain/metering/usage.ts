import { type Fault, Problem } from '../basics/problem.ts';
import type { Config } from '../catalogue/config.ts';
import { type UsedType, unknownType, usedTypeOf } from '../catalogue/types.ts';
import { type Access, accessOf } from './access.ts';
import { allowancesOf } from './allowance.ts';
import { type Announcement, limitReached, withAlerts } from './announcements.ts';
import { type Drawn, withLevel, withUnits } from './history.ts';
import type { Meter } from './meter.ts';
import { refundUnits, takeUnits } from './quota.ts';
import { settle } from './settle.ts';

export interface UsageRequest {
  entitlementType: string;
  quantity?: number;
  total?: number;
  refund?: number;
  enforce?: boolean;
}

export interface Usage extends Omit<UsageRequest, 'entitlementType'> {
  type: UsedType;
  /** For a batch's sum, what each type's own history is to show. */
  drawn?: Drawn;
}

const ONE_OF = 'Send exactly one of quantity, total and refund';

export function checkUsage({ entitlementType, ...request }: UsageRequest, config: Config): Usage {
  const { quantity, total, refund } = request;
  const type = usedTypeOf(config, entitlementType);
  const kind = type?.kind;
  const [first, ...others] = (['quantity', 'total', 'refund'] as const).filter((name) => request[name] !== undefined);
  const rules: [isBroken: boolean, name: string, reason: string][] = [
    [!type, 'entitlementType', type ? '' : unknownType(config, entitlementType)],
    [kind === 'flag', 'entitlementType', 'A flag has no usage'],
    [!first, 'quantity', ONE_OF],
    ...others.map((name): [boolean, string, string] => [true, name, ONE_OF]),
    [quantity === 0, 'quantity', 'Must not be 0'],
    [kind === 'quota' && (quantity ?? 0) < 0, 'quantity', 'A quota cannot be released; send refund to give units back'],
    [kind === 'quota' && total !== undefined, 'total', 'Only a capacity has a total'],
    [kind === 'capacity' && refund !== undefined, 'refund', 'A capacity is released with a negative quantity'],
  ];
  const invalidFields: Fault[] = rules.filter(([isBroken]) => isBroken).map(([, name, reason]) => ({ name, reason }));
  if (invalidFields.length > 0 || !type) throw new Problem('ruleViolation', { invalidFields });
  return { ...request, type };
}

function refuseWhatDoesNotFit(meter: Meter, usage: Usage, { allowed, limit, used, remaining }: Access): void {
  const { type, quantity = 0, refund = 0, enforce = true } = usage;
  const figures = { limit, used, remaining };
  if (quantity > 0 && enforce && !allowed) {
    const isEntitled = allowancesOf(meter, meter.asOf).length > 0;
    const reason = isEntitled
      ? undefined
      : `The account has no entitlement to ${meter.type}; give it a plan that has one`;
    throw new Problem(meter.type === 'namespaces' ? 'namespaceLimitReached' : 'limitReached', { ...figures, reason });
  }
  const after = used + (quantity - refund) * (type.cost ?? 1);
  if (after >= 0 && after <= Number.MAX_SAFE_INTEGER) return;
  const reason = after < 0 ? `Only ${used} are in use` : 'The count would be too large to stay exact';
  throw new Problem('conflict', { invalidFields: [{ name: refund ? 'refund' : 'quantity', reason }], ...figures });
}

function applied(meter: Meter, { type, quantity = 0, total, refund, drawn }: Usage): Meter {
  const { kind, cost = 1 } = type;
  const { latestDay, held: before, asOf } = meter;
  if (kind === 'capacity') {
    const after = total ?? before + quantity;
    return { ...meter, held: after, latestDay: withLevel(latestDay, type, { before, after }, asOf) };
  }
  const counted = refund ? refundUnits(meter, refund * cost) : takeUnits(meter, quantity * cost);
  return { ...counted, latestDay: withUnits(latestDay, type, refund ? -refund : quantity, asOf, drawn) };
}

export interface RecordedUsage {
  meter: Meter;
  access: Access;
  /** In order. The last has the meter's `eventCount` as its number. */
  announcements: Announcement[];
}

export function recordUsage(stored: Meter, usage: Usage, config: Config, now: number): RecordedUsage {
  const settled = settle(stored, now, config);
  const before = accessOf(settled, usage.type, now, usage.quantity);
  refuseWhatDoesNotFit(settled, usage, before);

  const isTaking = usage.type.kind === 'quota' && !usage.refund;
  const { meter, alerts } = withAlerts(applied(settled, usage), (isTaking && config.usageAlerts) || []);
  const access = accessOf(meter, usage.type, now);
  const announcements = [...alerts, ...limitReached(meter, before, access)];
  return { meter: { ...meter, eventCount: meter.eventCount + announcements.length }, access, announcements };
}
