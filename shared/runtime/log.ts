export type Level = 'INFO' | 'WARN' | 'ERROR';

/** One line of JSON, so that nothing a caller sends can forge another. Never pass bodies or tokens. */
export function log(level: Level, message: string, fields: Record<string, unknown> = {}): void {
  process.stdout.write(`${JSON.stringify({ level, message, ...fields })}\n`);
}

/** Leaves out an error's other members, since the SDK's may hold whole items. */
export function describeError(error: unknown): Record<string, unknown> {
  if (!(error instanceof Error)) return { message: String(error) };
  const cause = error.cause === undefined ? undefined : describeError(error.cause);
  return { name: error.name, message: error.message, stack: error.stack, cause };
}
