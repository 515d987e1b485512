// How a meter's items are stored. Its head holds its state; each shelf holds what one source gives of the type.

import { type Entitlement, identified, type Unidentified } from '../../domain/metering/entitlement.ts';
import { type SingleCount, splitCount } from '../../domain/metering/first-release.ts';
import { withLotMonths } from '../../domain/metering/lot-months.ts';
import { type MeterState, UNUSED } from '../../domain/metering/meter.ts';
import { contentOf, type Item, inflated } from '../../table/item.ts';

/** Flags need no meter, so all of a source's are on one shelf under this name, and cost one write. */
export const FLAGS = '';

type HeadContent = Partial<MeterState> & SingleCount & { deflatedAccruals?: string };

function headContent(head: Item | undefined): Omit<HeadContent, 'deflatedAccruals'> {
  const { deflatedAccruals, ...content }: HeadContent = head ? contentOf(head) : {};
  return deflatedAccruals ? { ...content, accruals: JSON.parse(inflated(deflatedAccruals)) } : content;
}

export function stateIn(head: Item | undefined, entitlements: readonly Entitlement[]): MeterState {
  const { kind, used, month, ...content } = headContent(head);
  const asOf = Number(head?.asOf ?? 0);
  const state = { ...UNUSED, ...content, asOf, ...(kind && splitCount({ kind, used, month }, entitlements, asOf)) };
  const counts = Object.entries(state.counts).map(([name, count]) => [name, withLotMonths(count)]);
  return { ...state, counts: Object.fromEntries(counts) };
}

/** Whether the head has the first release's single count, which only its entitlements can tell the meaning of. */
export function hasSingleCount(head: Item | undefined): boolean {
  return headContent(head).kind !== undefined;
}

/** Flags that differ only in their names and limits. */
type FlagGroup = Omit<Unidentified, 'type' | 'limit'> & { flags: [type: string, limit: number][] };

type ShelfContent = { entitlements: Entitlement[] } | { groups: FlagGroup[] };

export function shelfContent(shelf: string, entitlements: Entitlement[]): ShelfContent {
  if (shelf !== FLAGS) return { entitlements };
  const groups = new Map<string, FlagGroup>();
  for (const { id, type, limit, ...common } of entitlements) {
    const key = JSON.stringify(common);
    const group = groups.get(key) ?? { ...common, kind: 'flag', flags: [] };
    group.flags.push([type, limit]);
    groups.set(key, group);
  }
  return { groups: [...groups.values()] };
}

/** With `only`, just that flag's, since working out an id takes a hash. */
export function entitlementsOn(shelf: Item, only?: string): Entitlement[] {
  // The first release had an item for each entitlement.
  const content = contentOf<ShelfContent | Entitlement>(shelf);
  if ('id' in content) return [content];
  if ('entitlements' in content) return content.entitlements;
  return content.groups.flatMap(({ flags, ...common }) =>
    flags.filter(([type]) => (only ?? type) === type).map(([type, limit]) => identified({ ...common, type, limit })),
  );
}
