import { Command, InvalidArgumentError, Option } from 'commander';
import { loadConfigFile } from '../config/load.ts';
import { machineVariables } from '../local/machine-variables.ts';
import { type LocalService, startLocalService } from '../local/service.ts';
import { DEFAULT_STATE_FOLDER } from '../local/state.ts';
import { configOption, parseUrl } from './options.ts';

interface DevOptions {
  port: number;
  data?: string;
  memory?: boolean;
  dynamodb?: string;
  config?: string;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('A port is a whole number up to 65535.');
  return Number(text);
}

async function greeting({ url, issuer }: LocalService, storage: string): Promise<string> {
  const token = await issuer.sign({ sub: 'vendor', scope: 'grantbook/admin' });
  const account = `${url}/accounts/demo/core/v1`;
  const curl = `curl -sS -w '\\n' -H 'Authorization: Bearer ${token}'`;
  const trial = '{"type":"application/astra-subscription","version":"1.2","terms":"trial"}';
  return `
Grantbook is running at ${url}, with its data in ${storage}.

A vendor token:
${token}

Start a trial and list its entitlements:
${curl} -d '${trial}' ${account}/subscriptions && ${curl} ${account}/entitlements
`;
}

/** Resolves on a signal, or when the npm script that started this process has gone: its shell passes no signal on. */
function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    const parent = process.ppid;
    if (process.env.npm_lifecycle_event) setInterval(() => process.ppid !== parent && resolve(), 200).unref();
  });
}

async function dev({ port, data, memory, dynamodb, config: configFile }: DevOptions): Promise<void> {
  const stopping = stopRequested();
  const folder = memory ? undefined : (data ?? DEFAULT_STATE_FOLDER);
  const config = loadConfigFile(configFile);
  const service = await startLocalService({
    port,
    folder,
    endpoint: dynamodb,
    config,
    environment: machineVariables(config),
  });
  console.log(await greeting(service, dynamodb ?? folder ?? 'memory'));
  await stopping;
  await service.stop();
  process.exit();
}

export function devCommand(): Command {
  return new Command('dev')
    .description('run the service on this machine, over DynamoDB Local')
    .option('--port <number>', 'the port on 127.0.0.1', parsePort, 3000)
    .addOption(
      new Option('--data <folder>', `where data is kept (default: ${DEFAULT_STATE_FOLDER})`).conflicts([
        'memory',
        'dynamodb',
      ]),
    )
    .addOption(new Option('--memory', 'keep nothing between runs').conflicts('dynamodb'))
    .option('--dynamodb <url>', 'use a DynamoDB Local that is running already', parseUrl)
    .addOption(configOption())
    .action(dev);
}
