import { isSame } from '../../domain/basics/canonical.ts';
import { type Statement, statementNameOf, withAccrual } from '../../domain/ledger/statement.ts';
import type { Unbilled } from '../../domain/ledger/upcoming.ts';
import type { Accrual } from '../../domain/rating/accrual.ts';
import { replace, unchangedSince, type Versioned, versionedOf, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { getVersioned, queryAll } from '../../table/read.ts';
import { AFTER_RACE, backOff } from '../../table/retry.ts';
import type { AccountContext } from '../context.ts';
import { loadMeters } from '../meters/read.ts';
import { loadAllMonths } from './months.ts';

export async function loadStatements({ table, account }: AccountContext): Promise<Versioned<Statement>[]> {
  return (await queryAll(table, keys.statement(account))).map(versionedOf<Statement>);
}

export function takeStatement(account: string, read: Versioned<Statement>): Write {
  return { delete: keys.statement(account, read.value), ...unchangedSince(read) };
}

/** Adds closed accruals to their months' statements, and says which statement each went on. */
export async function statementWrites(
  { table, account }: AccountContext,
  type: string,
  closed: readonly Accrual[],
): Promise<{ writes: Write[]; statementIds: Map<Accrual, string> }> {
  const statements = new Map<string, { read?: Versioned<Statement>; statement: Statement }>();
  const statementIds = new Map<Accrual, string>();
  for (const accrual of closed) {
    const name = statementNameOf(accrual);
    if (!name) continue;
    const key = keys.statement(account, name);
    const known = statements.get(key.sk);
    const read = known ? known.read : await getVersioned<Statement>(table, key);
    const statement = withAccrual(known?.statement ?? read?.value, name, type, accrual);
    statements.set(key.sk, { read, statement });
    statementIds.set(accrual, statement.id);
  }
  const writes = [...statements.values()].map(({ read, statement }) =>
    replace(keys.statement(account, statement), read, statement),
  );
  return { writes, statementIds };
}

/** Usage moves from meters to statements, so the statements are read on both sides of the meters until nothing has moved. */
export async function loadUnbilled(context: AccountContext): Promise<Unbilled> {
  const wait = backOff(AFTER_RACE, context.table.timeLeft);
  for (let before = await loadStatements(context); ; await wait(new Error('Charges kept closing'))) {
    const [meters, months] = await Promise.all([loadMeters(context), loadAllMonths(context)]);
    const after = await loadStatements(context);
    if (isSame(before, after))
      return { meters: meters.stored().map(({ meter }) => meter), months, statements: after.map(({ value }) => value) };
    before = after;
  }
}
