import { type Allowance, freeLeftOf, pricedOrder } from './allowance.ts';

/** What one entitlement takes of some units. */
export interface Share {
  allowance: Allowance;
  free: number;
  priced: number;
  /** Above every limit. It shows on the last entitlement, and is not charged. */
  over: number;
}

export function totalOf({ free, priced, over }: Share): number {
  return free + priced + over;
}

/**
 * Spreads units over what the entitlements have left: free units, then priced ones, then trials and those in grace.
 * The shares are in the order in which their entitlements fill up.
 */
export function allocate(allowances: readonly Allowance[], units: number): Share[] {
  const shares = new Map<Allowance, Share>();
  let left = units;
  const fill = (allowance: Allowance, part: 'free' | 'priced', room: number): void => {
    const share = shares.get(allowance) ?? { allowance, free: 0, priced: 0, over: 0 };
    share[part] = Math.min(left, room);
    left -= share[part];
    shares.delete(allowance);
    shares.set(allowance, share);
  };
  const fillFree = (allowance: Allowance): void => fill(allowance, 'free', freeLeftOf(allowance));

  allowances.filter(({ isLastResort }) => !isLastResort).forEach(fillFree);
  for (const allowance of pricedOrder(allowances)) fill(allowance, 'priced', allowance.pricedLeft);
  allowances.filter(({ isLastResort }) => isLastResort).forEach(fillFree);

  const ordered = [...shares.values()];
  const last = ordered.at(-1);
  if (last) last.over = left;
  return ordered;
}
