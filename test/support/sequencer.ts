import { BaseSequencer } from 'vitest/node';

/** With no timings yet, vitest goes by a file's size. These are short to read and long to run. */
const SLOW = /\/(soak|package|laws|staff-commands|snippets|model|limits|stripe-steps|transaction-size)\.test\.ts$/;

/** The slow files first, so that no worker is left with one at the end. */
export class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}
