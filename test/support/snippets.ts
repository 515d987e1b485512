import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CLI, ROOT, run } from './processes.ts';

/** A page's fenced blocks that have a word after their language: a file name, or `run`. */
function blocksOf(page) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  return [...text.matchAll(/^```\w+ (\S+)\n(.*?)^```/gms)].map(([, name, content]) => ({ name, content }));
}

export function writeFilesOf(page, folder) {
  for (const { name, content } of blocksOf(page)) if (name !== 'run') writeFileSync(join(folder, name), content);
}

/** Runs a page's `run` blocks as one script. Each `# comment` in them is text that the command before it must print. */
export async function runSnippetsOf(page, cwd, env) {
  const script = blocksOf(page)
    .filter(({ name }) => name === 'run')
    .map(({ content }) => content)
    .join('');
  const expected = [...script.matchAll(/^# (.*)$/gm)].map(([, text]) => expect.stringContaining(text));
  const prelude = `set -e; grantbook() { "${process.execPath}" "${CLI}" "$@"; }\n`;
  const { code, stdout, stderr } = await run('bash', ['-c', prelude + script.replace(/^# .*$/gm, 'echo ----')], {
    cwd,
    env,
  });
  expect(code, stderr).toBe(0);
  expect(expected.length).toBeGreaterThan(0);
  expect(stdout.split('----\n').slice(0, -1)).toEqual(expected);
}
