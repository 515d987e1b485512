/** AWS Marketplace serves entitlements, and sends its events, only here. */
export const MARKETPLACE_REGION = 'us-east-1';
