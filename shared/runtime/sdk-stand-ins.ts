// The bundler puts this in place of the SDK's credential chain, HTTP handler and event streams. Every client is given
// its own credentials and handler (see aws.ts) and none streams, but the SDK imports all three: 40% of a bundle.

function leftOut(): never {
  throw new Error('This part of the AWS SDK is left out of the bundles; make clients with clientSettings()');
}

export const defaultProvider = leftOut;
export const streamCollector = leftOut;

export const NodeHttpHandler = {
  create: (given: { handle?: unknown }): unknown => (given.handle ? given : leftOut()),
};
