import { it, onTestFinished } from 'vitest';
import { scratchFolder, startDev } from '../support/processes.ts';
import { runSnippetsOf, writeFilesOf } from '../support/snippets.ts';

it.each(['plans.md', 'marketplaces.md', 'local.md'])('%s does what it says', async (page) => {
  const [cwd, removeFolder] = scratchFolder();
  onTestFinished(removeFolder);
  writeFilesOf(page, cwd);
  const dev = await startDev(['--memory'], { cwd });
  onTestFinished(() => dev.stop());
  await runSnippetsOf(page, cwd, { URL: dev.url, TOKEN: dev.token });
});
