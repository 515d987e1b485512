export { loadConfigFile } from './config/load.ts';
export type { ConfigInput } from './config/schema.ts';
export { Grantbook } from './construct/grantbook.ts';
export type { DomainProps, GrantbookProps, ThrottlingProps } from './construct/props.ts';
