import { isSame } from '../../domain/basics/canonical.ts';
import { type Sheet, sheetNameOf, withAccrual } from '../../domain/ledger/sheet.ts';
import type { Unbilled } from '../../domain/ledger/upcoming.ts';
import type { Accrual } from '../../domain/rating/accrual.ts';
import { replace, unchangedSince, type Versioned, versionedOf, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { getVersioned, queryAll } from '../../table/read.ts';
import { AFTER_RACE, backOff } from '../../table/retry.ts';
import type { AccountContext } from '../context.ts';
import { loadMeters } from '../meters/read.ts';

export async function loadSheets({ table, account }: AccountContext): Promise<Versioned<Sheet>[]> {
  return (await queryAll(table, keys.sheet(account))).map(versionedOf<Sheet>);
}

export function takeSheet(account: string, read: Versioned<Sheet>): Write {
  return { delete: keys.sheet(account, read.value), ...unchangedSince(read) };
}

/** Adds closed accruals to their months' sheets, and says which sheet each went on. */
export async function sheetWrites(
  { table, account }: AccountContext,
  type: string,
  closed: readonly Accrual[],
): Promise<{ writes: Write[]; sheetIds: Map<Accrual, string> }> {
  const sheets = new Map<string, { read?: Versioned<Sheet>; sheet: Sheet }>();
  const sheetIds = new Map<Accrual, string>();
  for (const accrual of closed) {
    const name = sheetNameOf(accrual);
    if (!name) continue;
    const key = keys.sheet(account, name);
    const known = sheets.get(key.sk);
    const read = known ? known.read : await getVersioned<Sheet>(table, key);
    const sheet = withAccrual(known?.sheet ?? read?.value, name, type, accrual);
    sheets.set(key.sk, { read, sheet });
    sheetIds.set(accrual, sheet.id);
  }
  const writes = [...sheets.values()].map(({ read, sheet }) => replace(keys.sheet(account, sheet), read, sheet));
  return { writes, sheetIds };
}

/** Usage moves from meters to sheets, so the sheets are read on both sides of the meters until nothing has moved. */
export async function loadUnbilled(context: AccountContext): Promise<Unbilled> {
  const wait = backOff(AFTER_RACE, context.table.timeLeft);
  for (let before = await loadSheets(context); ; await wait(new Error('Charges kept closing'))) {
    const meters = (await loadMeters(context)).stored().map(({ meter }) => meter);
    const after = await loadSheets(context);
    if (isSame(before, after)) return { meters, sheets: after.map(({ value }) => value) };
    before = after;
  }
}
