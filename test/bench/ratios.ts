import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { ok, withKey } from '../support/api.ts';
import { ROOT } from '../support/processes.ts';
import { endedSubscription, repeatInTable } from '../support/seed.ts';
import { interleave, mapValues, median } from './statistics.ts';

const pathOf = (account) => `/accounts/${account.id}/core/v1`;

async function accountInUse(service) {
  const account = service.account();
  const sub = await account.create({ terms: 'paid' });
  ok(await account.use('namespaces', 3));
  return { account, sub };
}

function buildConventional() {
  // Under node_modules, from where it finds the SDK as a function finds the runtime's.
  const outfile = join(ROOT, 'node_modules/.cache/grantbook-bench/conventional.cjs');
  buildSync({
    entryPoints: [join(import.meta.dirname, 'conventional.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    external: ['@aws-sdk/*'],
  });
  return outfile;
}

export const authorizerEvent = ({ vendor }) => ({
  authorizationToken: `Bearer ${vendor}`,
  methodArn: 'arn:aws:execute-api:r:1:api/prod/GET/',
});

export async function measureColdStart({ service, lambda }) {
  const { account } = await accountInUse(service);
  const { bundle, event } = lambda.request('GET', `${pathOf(account)}/access/namespaces`);
  const [conventional, authorizer] = [buildConventional(), lambda.bundleOf('authorizer')];
  const results = await interleave(
    {
      check: () => lambda.coldStart(bundle, event, 200),
      conventional: () => lambda.coldStart(conventional, event, 200),
      authorizer: () => lambda.coldStart(authorizer, authorizerEvent(service), 'Allow'),
    },
    { rounds: 31, warmUp: 3 },
  );
  const medians = (key) => mapValues(results, (runs) => median(runs.map((run) => run[key])));
  const [coldStartMs, coldProcessMs] = [medians('insideMs'), medians('wallMs')];
  const ratioOf = ({ check, conventional }) => check / conventional;
  return { coldStartRatio: ratioOf(coldStartMs), coldStartMs, coldProcessRatio: ratioOf(coldProcessMs), coldProcessMs };
}

export async function measureWarmCheck({ service, lambda }) {
  const { account } = await accountInUse(service);
  const [{ input }] = await service.callsDuring(() => account.access('namespaces'));
  const query = { ...input, ExpressionAttributeValues: mapValues(input.ExpressionAttributeValues, ({ S }) => S) };
  const check = lambda.request('GET', `${pathOf(account)}/access/namespaces`);
  const warmCheckMs = await lambda.warm({ check, plain: { query } }, { rounds: 2000, warmUp: 500 });
  return { warmCheckRatio: warmCheckMs.check / warmCheckMs.plain, warmCheckMs };
}

export async function measureGrowth({ service, lambda }) {
  const contenders = {};
  for (const size of [1000, 10_000]) {
    const { account, sub } = await accountInUse(service);
    await repeatInTable(service, account, size, endedSubscription(account));
    await repeatInTable(service, account, size, async () => ok(await account.use('namespaces', 1, withKey('seed'))));
    const path = pathOf(account);
    contenders[`check ${size}`] = lambda.request('GET', `${path}/access/namespaces`);
    contenders[`usage ${size}`] = lambda.request('POST', `${path}/usage`, {
      entitlementType: 'namespaces',
      quantity: 1,
    });
    contenders[`get ${size}`] = lambda.request('GET', `${path}/subscriptions/${sub.id}`);
    contenders[`page ${size}`] = lambda.request('GET', `${path}/subscriptions?limit=50`);
  }
  const growthMs = await lambda.warm(contenders, { rounds: 200, warmUp: 50 });
  const ratios = ['check', 'usage', 'get', 'page'].map((name) => growthMs[`${name} 10000`] / growthMs[`${name} 1000`]);
  return { growthRatio: Math.max(...ratios), growthMs };
}
