import { InvalidArgumentError, Option } from 'commander';
import { DEFAULT_CONFIG_FILE } from '../config/load.ts';

export function parseUrl(text: string): string {
  if (!/^https?:\/\//.test(text) || !URL.canParse(text))
    throw new InvalidArgumentError('A URL starts with http:// or https://.');
  return text.replace(/\/+$/, '');
}

export function configOption(): Option {
  return new Option('--config <file>', `the configuration (default: ${DEFAULT_CONFIG_FILE}, if there is one)`);
}
