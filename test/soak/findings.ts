import assert from 'node:assert/strict';
import { inspect } from 'node:util';

const LONGEST = 1500;

/** Gathers all that is wrong, since a long run is too dear to stop at the first. */
export function newFindings(report) {
  const failures = [];
  function fail(text) {
    failures.push(text.slice(0, LONGEST));
    report(`WRONG ${failures.at(-1)}`);
  }
  return {
    failures,
    fail,
    async check(what, test) {
      try {
        await test();
      } catch (error) {
        fail(`${what}: ${error instanceof assert.AssertionError ? error.message : inspect(error)}`);
      }
    },
  };
}

/** The same values as often, in any order. A failure shows only the difference. */
export function assertSame(actual, expected) {
  const surplus = new Map();
  for (const value of actual) surplus.set(value, (surplus.get(value) ?? 0) + 1);
  for (const value of expected) surplus.set(value, (surplus.get(value) ?? 0) - 1);
  const wrong = [...surplus].flatMap(([value, by]) => (by ? `${by > 0 ? 'extra' : 'missing'} ${value}` : []));
  assert.ok(wrong.length === 0, wrong.join('; '));
}

/** A failure says what was counted. */
export function assertCount(what, found, expected) {
  assert.ok(found === expected, `found ${found} ${what}, and expected ${expected}`);
}

export const idsOf = (resources) => resources.map(({ id }) => id);
