// Plays a history on the domain's own functions, and cuts one that fails down to the acts that matter.
import { MemoryAccount } from '../../support/memory-account.ts';
import { playHistory, storyOf } from './history.ts';

const failureOf = (history) =>
  playHistory(history, new MemoryAccount(history.config, Date.parse(history.start))).then(
    () => undefined,
    (error) => error,
  );

async function shortest(history, failure) {
  for (let index = history.acts.length - 1; index >= 0; index--) {
    const shorter = { ...history, acts: history.acts.toSpliced(index, 1) };
    const error = await failureOf(shorter);
    if (error) [history, failure] = [shorter, error];
  }
  return [history, failure];
}

/** Throws with the shortest history that it can find. */
export async function playInMemory(history) {
  const failure = await failureOf(history);
  if (!failure) return;
  // One act that goes can make another needless.
  const [short, error] = await shortest(...(await shortest(history, failure)));
  error.message += `\n${storyOf(short)}`;
  throw error;
}
