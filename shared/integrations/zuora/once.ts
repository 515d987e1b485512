import { randomUUID } from 'node:crypto';
import { RetryLater } from '../../background/handler.ts';
import { HOUR, MINUTE } from '../../domain/basics/time.ts';
import { ServerError, ZuoraFailure } from './failure.ts';

/** Zuora replays the answer for a key for 24 hours. */
const KEY_LIFETIME = 23 * HOUR;

/** Zuora gives up on a request after two minutes. */
export const LONGEST_REQUEST = 3 * MINUTE;

/** A request that may have reached Zuora. It is stored before it is sent. */
export interface Attempt {
  key: string;
  since: number;
  /** Set by a 500, which the key would only fetch again. By this time the request has taken effect or never will. */
  lookAt?: number;
}

export function newAttempt(now: number): Attempt {
  return { key: randomUUID(), since: now };
}

export interface Effect<T> {
  send(key: string): Promise<T>;
  /** Undefined if Zuora does not have it. */
  find(): Promise<T | undefined>;
  /** Stores the attempt in place of the one that was given. */
  store(attempt: Attempt): Promise<unknown>;
}

/** After `absent`, it is known that Zuora does not have it, and the next attempt may take a new key. */
export type Conclusion<T> = { done: T } | { absent: true; failure?: ZuoraFailure };

/** Brings an attempt to a definite end. Throws while there is none, and the same attempt must then be resumed. */
export async function conclude<T>(attempt: Attempt, effect: Effect<T>, maySend = true): Promise<Conclusion<T>> {
  const { key, since, lookAt } = attempt;
  const now = Date.now();
  if (lookAt !== undefined && now < lookAt) throw new ServerError(lookAt - now);
  const lastSentBy = since + KEY_LIFETIME;
  // A look would miss a request that left in the key's last moments and is still running.
  if (now >= lastSentBy && now < lastSentBy + LONGEST_REQUEST)
    throw new RetryLater('A request may still be running in Zuora', lastSentBy + LONGEST_REQUEST - now);

  let failure: ZuoraFailure | undefined;
  try {
    if (maySend && lookAt === undefined && now < lastSentBy) return { done: await effect.send(key) };
  } catch (error) {
    if (error instanceof ServerError) {
      await effect.store({ ...attempt, lookAt: Date.now() + LONGEST_REQUEST });
      throw new ServerError(Math.max(LONGEST_REQUEST, error.afterMs));
    }
    if (!(error instanceof ZuoraFailure)) throw error;
    failure = error;
  }
  // A refusal too is checked, since it may be that of a duplicate.
  const found = await effect.find();
  return found === undefined ? { absent: true, failure } : { done: found };
}
