import { Token } from 'aws-cdk-lib';
import { checkAccess, listAccess } from '../../../shared/api/access.ts';
import { recordBatch } from '../../../shared/api/batch.ts';
import { authorizer } from '../../../shared/api/functions.ts';
import { evaluateFlag, evaluateFlags } from '../../../shared/api/openfeature.ts';
import type { FunctionDeclaration } from '../../../shared/api/operation.ts';
import { recordUsage } from '../../../shared/api/usage.ts';
import { UserError } from '../../input/user-error.ts';
import type { ReservedConcurrencyProps } from './props.ts';

const RESERVING: Record<keyof ReservedConcurrencyProps, readonly FunctionDeclaration[]> = {
  usage: [recordUsage, recordBatch],
  // A check whose token the gateway has not cached needs the authorizer too.
  checks: [checkAccess, listAccess, evaluateFlag, evaluateFlags, authorizer],
};

/** Whether it can be given a reservation, with these props or any others. */
export function mayReserve(declaration: FunctionDeclaration): boolean {
  return Object.values(RESERVING).some((group) => group.includes(declaration));
}

/** Lambda takes 0 to mean that a function must never run. */
export function checkReservation(name: string, value: unknown): void {
  if (!Token.isUnresolved(value) && !(Number.isSafeInteger(value) && Number(value) >= 1))
    throw new UserError(`${name} must be a whole number of at least 1`);
}

/** The concurrency that is reserved for each function, by its name. */
export function reservationsOf(props: ReservedConcurrencyProps = {}): ReadonlyMap<string, number> {
  if (typeof props !== 'object') throw new UserError('reservedConcurrency must be an object such as { usage: 100 }');
  const reservations = new Map<string, number>();
  for (const [group, value] of Object.entries(props)) {
    if (!Object.hasOwn(RESERVING, group))
      throw new UserError(`reservedConcurrency takes "usage" and "checks", not "${group}"`);
    if (value === undefined) continue;
    checkReservation(`reservedConcurrency.${group}`, value);
    for (const { name } of RESERVING[group as keyof typeof RESERVING]) reservations.set(name, value);
  }
  return reservations;
}
