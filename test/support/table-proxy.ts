import { setTimeout as sleep } from 'node:timers/promises';
import { FUNCTIONS } from '../../shared/api/functions.ts';
import { exchange } from '../../shared/runtime/http-client.ts';
import { serve } from './loopback.ts';

const TRANSACTION_ACTIONS = {
  Put: 'PutItem',
  Update: 'UpdateItem',
  Delete: 'DeleteItem',
  ConditionCheck: 'ConditionCheckItem',
};

const error = (name, more = {}) => ({
  __type: `com.amazonaws.dynamodb.v20120810#${name}`,
  message: 'Injected',
  ...more,
});

function cancelled({ TransactItems }, Code) {
  const CancellationReasons = TransactItems.map((_, index) => ({ Code: index === 0 ? Code : 'None' }));
  return error('TransactionCanceledException', { CancellationReasons });
}

/** Answers that DynamoDB gives and DynamoDB Local never does. */
const REFUSALS = {
  conflict: ({ input }) => [
    400,
    input.TransactItems ? cancelled(input, 'TransactionConflict') : error('TransactionConflictException'),
  ],
  throttle: ({ input }) => [
    400,
    input.TransactItems ? cancelled(input, 'ThrottlingError') : error('ProvisionedThroughputExceededException'),
  ],
  fail: () => [500, error('InternalServerError')],
  away: () => [400, error('ResourceNotFoundException')],
  bug: () => [400, error('ValidationException')],
};

const keysOf = ({ input }) =>
  (input.TransactItems?.map((item) => Object.values(item)[0]) ?? [input]).map(
    ({ Key, Item = Key }) => `${Item?.pk.S} ${Item?.sk.S}`,
  );

/** What IAM would refuse, given the function's declaration. */
function undeclared({ caller, action, input }) {
  const declaration = FUNCTIONS.find(({ name }) => name === caller);
  if (!declaration) return [];
  if (input.IndexName) return declaration.usesIndex ? [] : ['the index'];
  const actions = input.TransactItems?.map((item) => TRANSACTION_ACTIONS[Object.keys(item)[0]]) ?? [action];
  return actions.filter((needed) => !declaration.tableActions.includes(needed));
}

/**
 * Sits between the SDK and DynamoDB Local. It lists the calls, holds each function to its declared actions, and asks
 * `fault(call)` what to do: nothing, a key of `REFUSALS`, `drop` (no answer) or `lose` (applied, but no answer).
 * `fault` may take its time, to hold a call back; `rewrite(call, output)` may return another answer.
 * `onApplied(call)` hears of each that the table has taken, whether or not its answer is then lost.
 * With `writeMs`, a write takes that much longer and holds its items meanwhile, so that others conflict as on AWS.
 */
export async function startTableProxy(endpoint, { keepsCalls = true } = {}) {
  const proxy = { calls: [], denied: [], fault: undefined, rewrite: undefined, writeMs: 0 };
  const held = new Set();
  const server = await serve(async ({ headers, text, reply, response }) => {
    const call = {
      caller: headers['x-amz-security-token'],
      action: headers['x-amz-target'].split('.')[1],
      input: JSON.parse(text),
    };
    if (keepsCalls) proxy.calls.push(call);
    const denied = undeclared(call);
    proxy.denied.push(...denied.map((action) => `${call.caller}: ${action}`));
    if (denied.length > 0) return reply(400, error('AccessDeniedException'));

    const fault = await proxy.fault?.(call);
    if (REFUSALS[fault]) return reply(...REFUSALS[fault](call));
    if (fault === 'drop') return response.destroy();
    const holds = proxy.writeMs > 0 && /^(TransactWrite|Put|Update|Delete)Item/.test(call.action) ? keysOf(call) : [];
    if (holds.some((key) => held.has(key))) return reply(...REFUSALS.conflict(call));
    for (const key of holds) held.add(key);
    if (holds.length > 0) await sleep(proxy.writeMs);
    const answer = await exchange({
      method: 'POST',
      url: endpoint,
      headers,
      body: text,
      timeoutMs: 60_000,
      keepAlive: true,
    }).catch(() => {});
    for (const key of holds) held.delete(key);
    if (answer?.status === 200) proxy.onApplied?.(call);
    if (!answer || fault === 'lose') return response.destroy();
    const output = JSON.parse(answer.body.toString());
    call.read = output.ScannedCount;
    reply(answer.status, proxy.rewrite?.(call, output) ?? output);
  });
  return Object.assign(proxy, server);
}

/** A `fault` that gives these faults in turn to the calls that `chosen` picks, and then no more. */
export function inTurn(chosen, ...faults) {
  return (call) => (chosen(call) ? faults.shift() : undefined);
}

export const writesOf = (caller) => (call) => call.caller === caller && call.action === 'TransactWriteItems';

/** Holds back the first chosen call until `meanwhile` has run. */
export function heldUntil(chosen, meanwhile) {
  let isFirst = true;
  return async (call) => {
    if (!isFirst || !chosen(call)) return;
    isFirst = false;
    await meanwhile();
  };
}
