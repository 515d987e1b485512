// Keeps an account and its one customer at Stripe in step.
import { randomUUID } from 'node:crypto';
import type { Profile } from '../../domain/accounts/profile.ts';
import { MINUTE } from '../../domain/basics/time.ts';
import type { SavedMethod } from '../../domain/payments/method.ts';
import type { Payer } from '../../domain/payments/payer.ts';
import { noteMode } from '../../repositories/payments/deployment.ts';
import { customerSignpost, editPayer, loadPayer } from '../../repositories/payments/payers.ts';
import { loadProfile } from '../../repositories/profiles.ts';
import { backOff, type Pace } from '../../table/retry.ts';
import { transact } from '../../table/write.ts';
import type { Connection } from './connection.ts';
import { createCustomer, findCustomer, readCustomer, savedMethods, setContact } from './customers.ts';
import { isBusy, spendsKey } from './failure.ts';

/** Stripe's clock may be behind ours. */
const CLOCK_MARGIN = 10 * MINUTE;
const WHILE_BUSY: Pace = { ceilingMs: (attempts) => 300 * attempts, attempts: 6 };

export type KnownPayer = Payer & { customer: string };

/** One run of an account's job. */
export interface Run extends Connection {
  payer: KnownPayer;
  /** The one to charge. */
  method?: SavedMethod;
}

export function changePayer(connection: Connection, edit: (payer: Payer) => Partial<Payer>): Promise<Payer> {
  return transact(connection.table, () => editPayer(connection, edit));
}

/** All attempts share a key, so that those at once make one customer. Only a failure that Stripe keeps brings a new one. */
async function customerFor(
  connection: Connection,
  claim: NonNullable<Payer['claim']>,
  isFirstAttempt: boolean,
): Promise<string> {
  const { stripe, table, account } = connection;
  const { id, at, spentKeys = 0 } = claim;
  const found = isFirstAttempt ? undefined : await findCustomer(stripe, id, at - CLOCK_MARGIN);
  if (found) return found;
  for (const wait = backOff(WHILE_BUSY, table.timeLeft); ; await wait()) {
    try {
      return await createCustomer(stripe, { account, claim: id }, `${id}-${spentKeys}`);
    } catch (error) {
      if (spendsKey(error))
        await changePayer(connection, (payer) => ({
          claim: { ...claim, spentKeys: Math.max(payer.claim?.spentKeys ?? 0, spentKeys + 1) },
        }));
      if (!isBusy(error)) throw error;
    }
  }
}

/** The first customer to be stored is the account's, until it is deleted at Stripe. */
async function ensureCustomer(connection: Connection): Promise<KnownPayer> {
  const { table, account } = connection;
  const own = { id: randomUUID(), at: Date.now() };
  const payer = await changePayer(connection, ({ claim = own }) => ({ claim }));
  if (payer.customer) return { ...payer, customer: payer.customer };

  const { claim = own } = payer;
  const made = await customerFor(connection, claim, claim.id === own.id);
  return transact(table, async () => {
    const { writes, result } = await editPayer(connection, ({ customer = made }) => ({ customer }));
    const signpost = customerSignpost(account, made);
    return { writes: writes.length > 0 ? [...writes, signpost] : [], result: { customer: made, ...result } };
  });
}

/** Only when the profile has changed, so that what a customer enters on Stripe's pages stays. */
export async function shareProfile(connection: Connection, customer: string): Promise<Profile> {
  const [{ profile, revision }, { contact }] = await Promise.all([loadProfile(connection), loadPayer(connection)]);
  if (revision === undefined || revision === contact?.revision) return profile;
  const removed = Object.fromEntries((contact?.members ?? []).map((member) => [member, '']));
  await setContact(connection.stripe, customer, { ...removed, ...profile });
  const members = (['name', 'email'] as const).filter((member) => profile[member] !== undefined);
  await changePayer(connection, () => ({ contact: { revision, members } }));
  return profile;
}

/** The default, or where that is gone or was refused for good, the latest other one. */
async function methodToCharge(
  { stripe }: Connection,
  { customer, refusedMethods = [] }: KnownPayer,
  preferred: SavedMethod | undefined,
): Promise<SavedMethod | undefined> {
  const isUsable = ({ mark }: SavedMethod): boolean => !refusedMethods.includes(mark);
  return preferred && isUsable(preferred) ? preferred : (await savedMethods(stripe, customer)).find(isUsable);
}

/** Reads what the customer may have changed in the portal. One that is deleted is forgotten, and gives undefined. */
export async function readPayer(connection: Connection): Promise<Run | undefined> {
  const known = await ensureCustomer(connection);
  const { customer } = known;
  const read = await readCustomer(connection.stripe, customer);
  await noteMode(connection.table, connection.mode);
  if (!read) {
    const forgotten = { customer: undefined, claim: undefined, method: undefined, contact: undefined };
    await changePayer(connection, (payer) => (payer.customer === customer ? forgotten : {}));
    return undefined;
  }
  const method = await methodToCharge(connection, known, read.method);
  const payer = await changePayer(connection, ({ refusedMethods }) =>
    // It may have been refused while Stripe was read.
    method && !refusedMethods?.includes(method.mark)
      ? { method: method.id, hasEverSaved: true }
      : { method: undefined },
  );
  return { ...connection, payer: { ...payer, customer }, method: payer.method ? method : undefined };
}

/** The same, but one that is deleted is replaced. */
export async function ensurePayer(connection: Connection): Promise<Run> {
  const run = (await readPayer(connection)) ?? (await readPayer(connection));
  if (!run) throw new Error('The new customer has been deleted too');
  return run;
}

/** For a page that Stripe is about to show. If the profile cannot be passed on, the job tries again and says why. */
export async function customerForPage(connection: Connection): Promise<string> {
  const { customer } = (await ensurePayer(connection)).payer;
  await shareProfile(connection, customer).catch(() => undefined);
  return customer;
}
