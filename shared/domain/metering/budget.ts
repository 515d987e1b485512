import { derivedUuid } from '../basics/ids.ts';
import type { Amount } from '../basics/money.ts';
import { fieldProblem, Problem } from '../basics/problem.ts';
import type { Config } from '../catalogue/config.ts';
import { unknownType, usedTypeOf } from '../catalogue/types.ts';
import type { Announcement } from './announcements.ts';
import type { Meter } from './meter.ts';
import { settle } from './settle.ts';

export function checkBudgetType(name: string, config: Config): void {
  const type = usedTypeOf(config, name);
  if (!type) throw new Problem('resourceNotFound', { reason: unknownType(config, name) });
  if (type.kind !== 'quota') throw fieldProblem('ruleViolation', 'entitlementType', 'Only a quota has a budget');
  if (type.drawsFrom)
    throw fieldProblem('ruleViolation', 'entitlementType', `It draws from ${type.drawsFrom}; set the budget there`);
}

/** With no amount, the plan's budget holds again. Undefined if nothing changes. */
export function setBudget(
  stored: Meter,
  budget: Amount | undefined,
  config: Config,
  now: number,
): { meter: Meter; announcements: Announcement[] } | undefined {
  if (stored.budget === budget) return undefined;
  const { type, eventCount } = stored;
  const description = `The budget for ${type} was ${budget === undefined ? 'removed' : `set to ${budget}`}.`;
  return {
    meter: { ...settle(stored, now, config), budget, eventCount: eventCount + 1 },
    announcements: [{ entitlementId: derivedUuid('budget', type), happening: { name: 'budget.updated', description } }],
  };
}
