import { createPublicKey } from 'node:crypto';
import * as z from 'zod/mini';
import { described, optionalKey } from '../../shared/api/schemas/described.ts';
import { isSecureUrl, SECURE_URL_RULE } from '../../shared/domain/basics/urls.ts';
import { currency, entitlementTypes, name, plans, usageAlerts } from './price-list.ts';

function succeeds(attempt: () => unknown): boolean {
  try {
    return attempt() !== false;
  } catch {
    return false;
  }
}

const url = z.string().check(z.refine(isSecureUrl, SECURE_URL_RULE));

const timeZone = z
  .string()
  .check(
    z.refine(
      (value) => succeeds(() => new Intl.DateTimeFormat('en', { timeZone: value })),
      'Must be a time zone such as America/Los_Angeles',
    ),
  );

const licenseKey = z.pipe(
  z
    .looseObject({
      kty: described(z.enum(['OKP', 'EC']), 'The key type: OKP for Ed25519, EC for P-256.'),
      crv: described(z.enum(['Ed25519', 'P-256']), 'The curve.'),
      x: described(z.string(), 'The public key, or its x coordinate, in base64url.'),
      y: optionalKey(z.string(), 'The y coordinate of a P-256 key, in base64url.'),
    })
    .check(
      z.refine((key) => !('d' in key), 'Is a private key; give only the public one'),
      z.refine(
        ({ kty, crv, x, y }) => succeeds(() => createPublicKey({ key: { kty, crv, x, y }, format: 'jwk' })),
        'Is not a valid public key',
      ),
    ),
  z.transform(({ kty, crv, x, y }) => ({ kty, crv, x, y })),
);

const issuer = z.strictObject({
  url: described(url, "The issuer's URL, exactly as in the iss claim of its tokens."),
  audiences: described(
    z.array(name).check(z.minLength(1, 'Must name at least one audience')),
    'The audiences or client ids whose tokens are accepted.',
  ),
  accountClaim: described(z._default(name, 'account_id'), "The claim that names a customer's account."),
  roleClaim: described(z._default(name, 'role'), "The claim that holds a customer's role."),
  scopeClaim: optionalKey(name, "The claim that holds a token's scopes, where it is not the usual one."),
  serviceClientIds: described(
    z._default(z.array(name), []),
    'The ids of your own machine clients. List none that signs users in.',
  ),
});

const staff = z.strictObject({
  issuer: described(url, "The issuer's URL, exactly as in the iss claim of its tokens. It may be the customers' too."),
  clientId: described(name, 'A public client that only the console uses.'),
  group: described(name, 'The group whose members may do everything, in every account.'),
  groupClaim: described(
    z._default(name, 'groups'),
    "The access token's claim that lists groups. Users must not be able to set it.",
  ),
  audience: optionalKey(name, "The access token's audience, where it is not the client's id."),
  scope: described(z._default(name, 'openid email offline_access'), 'The scopes that the console asks for.'),
  cognitoDomain: optionalKey(url, 'If the issuer is a Cognito pool, the URL of its sign-in pages.'),
});

const dimensionMeaning = z
  .strictObject({
    plan: optionalKey(name, 'The plan that a buyer of this dimension gets.'),
    entitlementType: optionalKey(name, 'The type of which a buyer gets the quantity bought.'),
  })
  .check(
    z.refine(({ plan, entitlementType }) => !plan !== !entitlementType, 'Must have either plan or entitlementType'),
  );

const awsMarketplace = z.strictObject({
  productCode: described(name, "The listing's product code."),
  dimension: described(z._default(name, 'usage'), "The listing's usage dimension that is priced at one cent a unit."),
  plan: optionalKey(name, 'The plan that purchases get.'),
  dimensions: optionalKey(
    z.record(name, dimensionMeaning),
    "What the listing's contract dimensions stand for, where their names do not say.",
  ),
});

const zuora = z.strictObject({
  baseUrl: described(url, "The URL of your tenant's REST API."),
  productRatePlanId: described(name, 'The product rate plan that subscriptions get, unless their plan names one.'),
  uom: described(z._default(name, 'USD'), "The unit of measure of the rate plan's usage charge."),
  timeZone: described(z._default(timeZone, 'UTC'), "The tenant's time zone, such as America/Los_Angeles."),
  paymentTerm: described(z._default(name, 'Due Upon Receipt'), "For new accounts: one of the tenant's payment terms."),
  paymentGateway: optionalKey(
    name,
    "The Authorize.net gateway's name in Zuora, to make payment methods of profile ids.",
  ),
});

const stripe = z.strictObject({
  pastDueDays: described(
    z._default(z.int().check(z.minimum(1), z.maximum(365)), 14),
    'Days from the first failed payment until the invoice is overdue and its plan ends.',
  ),
  automaticTax: described(z._default(z.boolean(), false), 'Stripe Tax adds tax to each invoice.'),
  accountsPerMinute: optionalKey(
    z.int().check(z.minimum(1), z.maximum(60_000)),
    "How many accounts' new invoices go to Stripe in one minute: 300, or any number for a stand-in.",
  ),
  baseUrl: optionalKey(url, 'The URL of a stand-in for Stripe. Leave it out for Stripe itself, in test mode too.'),
});

const webhook = z.strictObject({ url: described(url, 'The https URL that events are posted to.') });

export const configFile = z.strictObject({
  $schema: optionalKey(z.string(), 'Where your editor finds this schema. Grantbook ignores it.'),
  product: optionalKey(name, "Your product's name, shown on entitlements."),
  productVersion: optionalKey(name, "Your product's version, shown on entitlements."),
  currency: optionalKey(currency, 'The ISO 4217 code of every price. USD unless given.'),
  anchor: optionalKey(
    z.enum(['start', 'calendar']),
    "Whether a plan's months begin on the day it was taken (start, the default) or on the first (calendar).",
  ),
  entitlementTypes: optionalKey(entitlementTypes, 'The things that you limit or charge for, by name.'),
  plans: optionalKey(plans, 'Your price list: each plan and add-on, by name.'),
  selfService: optionalKey(z.boolean(), 'With false, customers can start no plan themselves, whatever a plan says.'),
  usageAlerts: optionalKey(usageAlerts, "Percentages of a quota's free units at which an event is sent."),
  licenseKeys: optionalKey(z.array(licenseKey), 'The public keys, in JWK form, whose licences are accepted.'),
  issuer: optionalKey(issuer, 'Your own OpenID Connect issuer, in place of a new Cognito pool.'),
  staff: optionalKey(
    staff,
    'Signs your staff in to the console through your own issuer, in place of a new Cognito pool.',
  ),
  webhook: optionalKey(webhook, 'Sends every event to your server, signed.'),
  awsMarketplace: optionalKey(awsMarketplace, 'Sells through an AWS Marketplace listing. Needs prices in USD.'),
  zuora: optionalKey(zuora, 'Bills through Zuora. Its credentials go in a secret, never here.'),
  stripe: optionalKey(stripe, 'Collects invoices through Stripe. Its keys go in secrets, never here.'),
});

/** The configuration as it is written. Every key may be left out. */
export type ConfigInput = z.input<typeof configFile>;
