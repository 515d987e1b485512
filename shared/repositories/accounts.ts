import { DEFAULT_CURRENCY } from '../domain/basics/money.ts';
import { Problem } from '../domain/basics/problem.ts';
import type { Terms } from '../domain/catalogue/config.ts';
import type { TermsHistory } from '../domain/subscriptions/rules.ts';
import type { Write } from '../table/item.ts';
import { keys } from '../table/keys.ts';
import { FORMAT_VERSION } from '../table/layout.ts';
import { getItem } from '../table/read.ts';
import type { AccountContext } from './context.ts';

const COUNTERS = {
  inForce: { most: 1000, of: 'subscriptions and licences' },
  grants: { most: 200, of: 'grants' },
};

export type Counter = keyof typeof COUNTERS;

/** Each counter says how many have not ended. */
export interface AccountSummary extends TermsHistory, Record<Counter, number> {
  /** The first that it was billed in, which it keeps. */
  currency?: string;
  /** The ids of the subscriptions in force. */
  plans: string[];
  /** False while `plans` lacks those that the first release stored. */
  hasAllPlans: boolean;
  /** Counts the changes of plans that someone asked for. */
  planChanges: number;
  /** The id of the last paid subscription that was ended at once. */
  cutShort?: string;
}

export async function loadSummary({
  table,
  account,
}: Pick<AccountContext, 'table' | 'account'>): Promise<AccountSummary> {
  const item = await getItem(table, keys.account(account));
  const [trial, paid] = [item?.trial === true, item?.paid === true];
  return {
    inForce: Number(item?.inForce ?? 0),
    grants: Number(item?.grants ?? 0),
    trial,
    paid,
    currency: (item?.currency as string | undefined) ?? (paid ? DEFAULT_CURRENCY : undefined),
    plans: [...((item?.plans as Set<string> | undefined) ?? [])],
    hasAllPlans: item?.hasAllPlans === true || !(trial || paid),
    planChanges: Number(item?.planChanges ?? 0),
    cutShort: item?.cutShort as string | undefined,
  };
}

export interface SummaryChange {
  count?: [counter: Counter, change: number];
  mayPassLimit?: boolean;
  terms?: Terms;
  currency?: string;
  plans?: {
    /** A subscription that comes into force, or leaves it. */
    added?: string;
    removed?: string;
    /** All that are in force afterwards, from a decision that no other change of plans may come before. */
    all?: readonly string[];
    isChange?: boolean;
    cutShort?: string;
  };
}

/** One update, put together clause by clause. Sums and sets let changes that do not exclude each other both commit. */
class Update {
  readonly conditions: string[] = [];
  readonly values: Record<string, unknown> = {};
  private readonly clauses = new Map<string, string[]>();

  do(verb: 'SET' | 'ADD' | 'DELETE' | 'REMOVE', name: string, value?: unknown): void {
    const operand = { SET: ` = :${name}`, ADD: ` :${name}`, DELETE: ` :${name}`, REMOVE: '' }[verb];
    this.clauses.set(verb, [...(this.clauses.get(verb) ?? []), `#${name}${operand}`]);
    if (operand) this.values[`:${name}`] = value;
  }

  unlessSet(name: string, test: '=' | '<', value: unknown): void {
    this.conditions.push(`(attribute_not_exists(#${name}) OR #${name} ${test} :${name}Before)`);
    this.values[`:${name}Before`] = value;
  }

  writes(account: string): Write[] {
    if (this.clauses.size === 0) return [];
    this.do('SET', 'format', FORMAT_VERSION);
    const changes = [...this.clauses].map(([verb, parts]) => `${verb} ${parts.join(', ')}`).join(' ');
    return [
      { update: keys.account(account), changes, when: this.conditions.join(' AND ') || undefined, values: this.values },
    ];
  }
}

function updatePlans(update: Update, read: AccountSummary, plans: NonNullable<SummaryChange['plans']>): void {
  const { added, removed, all, isChange, cutShort } = plans;
  if (all) {
    update.unlessSet('planChanges', '=', read.planChanges);
    update.do(all.length > 0 ? 'SET' : 'REMOVE', 'plans', new Set(all));
  } else if (added ?? removed) update.do(added ? 'ADD' : 'DELETE', 'plans', new Set([added ?? removed]));
  if (all || (added && read.hasAllPlans)) update.do('SET', 'hasAllPlans', true);
  if (isChange) update.do('ADD', 'planChanges', 1);
  if (cutShort) update.do('SET', 'cutShort', cutShort);
}

/** Changes the summary on the conditions that the decision relied on. */
export function summaryWrites(account: string, read: AccountSummary, change: SummaryChange): Write[] {
  const { count: [counter, difference] = ['inForce', 0], terms, currency, plans = {} } = change;
  const update = new Update();
  if (difference !== 0) update.do('ADD', counter, difference);
  if (difference > 0 && !change.mayPassLimit) {
    const { most, of } = COUNTERS[counter];
    if (read[counter] >= most)
      throw new Problem('conflict', { reason: `An account may have at most ${most} ${of} in force` });
    update.unlessSet(counter, '<', most);
  }
  if (terms && !read[terms]) {
    update.do('SET', terms, true);
    update.conditions.push(`attribute_not_exists(#${terms})`);
  }
  if (currency && !read.currency) {
    update.do('SET', 'currency', currency);
    update.unlessSet('currency', '=', currency);
  }
  updatePlans(update, read, plans);
  return update.writes(account);
}
