import { Problem } from '../domain/problem.ts';
import { NoAnswer } from '../runtime/http-client.ts';

export interface Pace {
  firstDelayMs: number;
  longestDelayMs: number;
  attempts?: number;
}

/** The table is throttled or away. Gives up after about four seconds, since waiting longer only piles up callers. */
export const AFTER_FAULT: Pace = { firstDelayMs: 20, longestDelayMs: 1000, attempts: 12 };

/** Another writer came first. Goes on for as long as the function has time. */
export const AFTER_RACE: Pace = { firstDelayMs: 10, longestDelayMs: 250 };

/** The same for usage, which has the most rivals and so must spread out the most. */
export const AFTER_USAGE_RACE: Pace = { firstDelayMs: 25, longestDelayMs: 1500 };

/** Returns a function that waits a random, growing time, or refuses with 503 once time or attempts have run out. */
export function backOff(pace: Pace, timeLeft: () => number): (cause?: unknown) => Promise<void> {
  let attempts = 0;
  return (cause) => {
    const delay = Math.random() * Math.min(pace.longestDelayMs, pace.firstDelayMs * 2 ** attempts++);
    if (attempts === pace.attempts || delay >= timeLeft()) throw new Problem('unavailable', {}, { cause });
    return new Promise((resolve) => setTimeout(resolve, delay));
  };
}

const TRANSIENT =
  /^(Throttling(Error|Exception)|ProvisionedThroughputExceeded(Exception)?|RequestLimitExceeded|Transaction(Conflict(Exception)?|InProgressException)|InternalServerError)$/;

interface SdkError {
  name?: string;
  CancellationReasons?: { Code?: string }[];
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
}

/** The error's name, or for a cancelled transaction the reason for each item that had one. */
function codesOf(error: unknown): string[] {
  const { name = '', CancellationReasons } = error as SdkError;
  return CancellationReasons?.map(({ Code = 'None' }) => Code).filter((code) => code !== 'None') ?? [name];
}

export function failedCondition(error: unknown): boolean {
  return codesOf(error).some((code) => code.startsWith('ConditionalCheckFailed'));
}

export function metConflict(error: unknown): boolean {
  return codesOf(error).some((code) => code.startsWith('TransactionConflict'));
}

/** The call may have been applied although it failed. */
export function isUncertain(error: unknown): boolean {
  const { name, $metadata } = error as SdkError;
  const status = $metadata?.httpStatusCode ?? 400;
  // A failure with status 200 is an answer that could not be read.
  return error instanceof NoAnswer || name === 'TransactionInProgressException' || status >= 500 || status === 200;
}

export function isTransient(error: unknown): boolean {
  const { $metadata } = error as SdkError;
  if (failedCondition(error)) return false;
  if (isUncertain(error) || $metadata?.clockSkewCorrected || $metadata?.httpStatusCode === 429) return true;
  return codesOf(error).every((code) => TRANSIENT.test(code));
}
