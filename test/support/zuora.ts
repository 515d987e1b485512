// A stand-in for Zuora. The schemas hold the names, lengths and required fields of Zuora's API reference.
import * as z from 'zod';
import { DAY } from '../../shared/domain/basics/time.ts';
import { serve } from './loopback.ts';

const text = (most) =>
  z
    .string()
    .min(1)
    .max(most)
    .regex(/^[^\uD800-\uDFFF]*$/, 'takes four bytes');
const date = z.iso.date();
const dateTime = z.iso.datetime({ offset: true }).max(29);
const triggerDates = z.array(
  z.strictObject({ name: z.enum(['ContractEffective', 'ServiceActivation', 'CustomerAcceptance']), triggerDate: date }),
);
const ratePlan = z.strictObject({ productRatePlanId: text(32) });
const action = (type, name, shape) =>
  z.strictObject({ type: z.literal(type), triggerDates, [name]: z.strictObject(shape) });

const order = z
  .strictObject({
    orderNumber: text(100).regex(/^[^#?/]+$/),
    orderDate: date,
    existingAccountNumber: text(70).optional(),
    newAccount: z
      .strictObject({
        accountNumber: text(50),
        name: text(255),
        currency: z.string().regex(/^[A-Z]{3}$/),
        billCycleDay: z.int().min(0).max(31),
        autoPay: z.boolean(),
        paymentTerm: text(100),
        invoiceDeliveryPrefsEmail: z.boolean(),
        purchaseOrderNumber: text(100).optional(),
        paymentGateway: text(40).optional(),
        paymentMethod: z
          .strictObject({
            type: z.literal('CreditCardReferenceTransaction'),
            tokenId: text(255),
            secondTokenId: text(255),
          })
          .optional(),
        billToContact: z
          .strictObject({
            workEmail: text(80),
            address1: text(255),
            address2: text(255),
            city: text(40),
            state: text(40),
            postalCode: text(20),
            country: text(64),
          })
          .partial()
          .extend({ firstName: text(100), lastName: text(100) }),
      })
      .optional(),
    subscriptions: z.tuple([
      z.strictObject({
        subscriptionNumber: text(100).optional(),
        orderActions: z.tuple([
          z.union([
            action('CreateSubscription', 'createSubscription', {
              subscriptionNumber: text(100),
              terms: z.strictObject({
                initialTerm: z.strictObject({ termType: z.literal('EVERGREEN'), startDate: date }),
              }),
              subscribeToRatePlans: z.array(ratePlan),
            }),
            action('ChangePlan', 'changePlan', {
              productRatePlanId: text(32),
              effectivePolicy: z.literal('SpecificDate'),
              newProductRatePlan: ratePlan,
            }),
            action('CancelSubscription', 'cancelSubscription', {
              cancellationPolicy: z.literal('SpecificDate'),
              cancellationEffectiveDate: date,
            }),
          ]),
        ]),
      }),
    ]),
  })
  .refine((body) => !body.newAccount !== !body.existingAccountNumber, 'exactly one account');

const usage = z.strictObject({
  AccountNumber: text(50),
  SubscriptionNumber: text(100),
  UOM: text(255),
  Quantity: z.number().refine((quantity) => quantity !== 0 && String(quantity).length <= 16),
  StartDateTime: dateTime,
  EndDateTime: dateTime,
  Description: text(200),
  UniqueKey: text(255),
});

const accountChange = z.strictObject({
  billToContact: z.strictObject({ firstName: text(100), lastName: text(100), workEmail: text(80) }),
  invoiceDeliveryPrefsEmail: z.boolean(),
});

const KINDS = { CreateSubscription: 'create', ChangePlan: 'changePlan', CancelSubscription: 'cancel' };
const PAGE_SIZE = 2;
const failure = (code, message) => ({ success: false, reasons: [{ code, message }] });
const NOT_FOUND = failure(50000040, 'Cannot find entity by key');

export const ZUORA_SECRETS = { ZUORA_CLIENT_ID: 'client-id', ZUORA_CLIENT_SECRET: 'zuora-client-secret' };

/**
 * `applied` lists what took effect, and `violations` what the reference does not allow. It does not weed out a
 * repeated `UniqueKey`, so that a double send shows. `fault(kind)` may return an HTTP status, `drop`, `lose` (applied,
 * but no answer), `slow` (the same, but only on `finishSlow()`),
 * `refuse` (for good), `lock` (for now), `error` (a 500 that is replayed), `crash` (the same with no verdict in its
 * body) or `late` (a crash, but applied on `finishSlow()`). `accounts` has each account by its number.
 * A key is dated by `now`, and forgotten a day later by `forgetsBy`.
 */
export async function startZuora(now = Date.now, forgetsBy = now) {
  const zuora = { applied: [], violations: [], requests: [], tokensGiven: 0, token: 'zuora-token-0', fault: undefined };
  const accounts = new Map();
  const replies = new Map();
  const orders = () => zuora.applied.filter(({ kind }) => kind !== 'usage');

  function lookUp({ pathname, searchParams }) {
    const key = decodeURIComponent(pathname.split('/').at(-1));
    if (pathname.startsWith('/v1/accounts/')) {
      const { currency, billToContact } = accounts.get(key) ?? {};
      return currency ? { success: true, billingAndPayment: { currency }, billToContact } : NOT_FOUND;
    }
    if (pathname.startsWith('/v1/orders/')) {
      const found = orders().find(({ body }) => body.orderNumber === key);
      return found
        ? {
            success: true,
            order: {
              existingAccountNumber: found.account,
              subscriptions: [{ subscriptionNumber: found.subscription }],
            },
          }
        : NOT_FOUND;
    }
    const records = zuora.applied
      .filter(({ kind, account }) => kind === 'usage' && account === key)
      .map(({ body }) => ({ uniqueKey: body.UniqueKey }));
    const end = Number(searchParams.get('page')) * PAGE_SIZE;
    return {
      success: true,
      usage: records.slice(end - PAGE_SIZE, end),
      nextPage: end < records.length ? 'more' : undefined,
    };
  }

  function updateAccount({ pathname }, body) {
    const { data, error } = accountChange.safeParse(body);
    const account = accounts.get(pathname.replace('/v1/accounts/', ''));
    if (error || !account) {
      zuora.violations.push(`${pathname} ${error ?? 'is no account'}`);
      return [400, failure(51620020, 'Invalid request')];
    }
    const fault = zuora.fault?.('contact');
    if (fault === 'refuse') return [200, failure(51620020, `Invalid address ${data.billToContact.workEmail}`)];
    if (fault) return [503, {}];
    Object.assign(account, data, { billToContact: { ...account.billToContact, ...data.billToContact } });
    return [200, { success: true }];
  }

  function describe(body) {
    if (body.UOM) return { kind: 'usage', body, account: body.AccountNumber, subscription: body.SubscriptionNumber };
    const [{ subscriptionNumber, orderActions }] = body.subscriptions;
    const subscription = subscriptionNumber ?? orderActions[0].createSubscription.subscriptionNumber;
    return {
      kind: KINDS[orderActions[0].type],
      body,
      account: body.existingAccountNumber ?? body.newAccount.accountNumber,
      subscription,
    };
  }

  function apply(change, fault) {
    const { kind, body, account, subscription } = change;
    if (fault === 'error') return [500, failure(58730060, 'Internal error')];
    if (fault === 'late') zuora.finishSlow = () => apply(change);
    if (fault === 'crash' || fault === 'late') return [500, { message: 'Internal server error' }];
    if (fault === 'refuse' || fault === 'lock') {
      const Code = fault === 'lock' ? 'LOCK_COMPETITION' : 'INVALID_VALUE';
      if (kind === 'usage') return [200, { Success: false, Errors: [{ Code, Message: 'Not taken' }] }];
      return [
        200,
        failure(
          fault === 'lock' ? 58730050 : 58730020,
          `Invalid contact ${Object.values(body.newAccount?.billToContact ?? {}).join(', ')} of ${body.newAccount?.name}`,
        ),
      ];
    }
    if (orders().some((earlier) => earlier.body.orderNumber === body.orderNumber))
      return [200, failure(58730020, 'Duplicate order number')];
    if (body.newAccount && accounts.has(account)) return [200, failure(58730020, 'Duplicate account number')];
    const history = orders()
      .filter((earlier) => earlier.subscription === subscription)
      .map((earlier) => earlier.kind);
    if (history.includes('cancel') || history.includes('create') === (kind === 'create'))
      zuora.violations.push(`${kind} after [${history}]`);
    zuora.applied.push(change);
    if (body.newAccount) accounts.set(account, { ...body.newAccount });
    if (kind === 'usage') return [200, { Success: true, Id: String(zuora.applied.length) }];
    return [
      200,
      {
        success: true,
        status: 'Completed',
        orderNumber: body.orderNumber,
        accountNumber: account,
        subscriptions: [{ subscriptionNumber: subscription }],
      },
    ];
  }

  const server = await serve(async ({ method, url, headers, text, reply, response }) => {
    const target = new URL(url, 'http://zuora');
    if (target.pathname === '/oauth/token') {
      const expected = `grant_type=client_credentials&client_id=${ZUORA_SECRETS.ZUORA_CLIENT_ID}&client_secret=${ZUORA_SECRETS.ZUORA_CLIENT_SECRET}`;
      zuora.tokensGiven += 1;
      return text === expected
        ? reply(200, { access_token: zuora.token, token_type: 'bearer', expires_in: 3599 })
        : reply(401, {});
    }
    if (headers.authorization !== `Bearer ${zuora.token}`) return reply(401, { message: 'Authentication error' });
    if (method === 'GET') return zuora.fault?.('lookup') ? reply(503, {}) : reply(200, lookUp(target));
    if (method === 'PUT') return reply(...updateAccount(target, JSON.parse(text)));

    const isUsage =
      url === '/v1/object/usage?rejectUnknownFields=true' && Number(headers['x-zuora-wsdl-version']) >= 114;
    const key = headers['idempotency-key'];
    const { data, error } = (isUsage ? usage : order).safeParse(JSON.parse(text));
    if (error || !key || (!isUsage && url !== '/v1/orders')) {
      zuora.violations.push(`${url} ${error ?? 'lacks a header'}`);
      return reply(400, failure(58730020, 'Invalid request'));
    }

    const change = describe(data);
    zuora.requests.push({ kind: change.kind, key });
    const earlier = forgetsBy() - replies.get(key)?.at < DAY ? replies.get(key) : undefined;
    if (earlier)
      return earlier.answer && zuora.fault?.('replay') !== 'drop'
        ? reply(...earlier.answer)
        : reply(409, { message: 'In progress' });
    replies.set(key, { at: now() });
    const fault = await zuora.fault?.(change.kind);
    if (typeof fault === 'number' || fault === 'drop') {
      replies.delete(key);
      return fault === 'drop' ? response.destroy() : reply(fault, { message: 'Later' }, { 'ratelimit-reset': '600' });
    }
    if (fault === 'slow') {
      zuora.finishSlow = () => apply(change);
      return response.destroy();
    }
    const answer = apply(change, fault);
    replies.set(key, { at: now(), answer });
    return fault === 'lose' ? response.destroy() : reply(...answer);
  });

  return Object.assign(zuora, server, {
    accounts,
    config: { baseUrl: server.url, productRatePlanId: 'default-rate-plan' },
    kinds: () => zuora.applied.map(({ kind }) => kind),
    usage: () => zuora.applied.filter(({ kind }) => kind === 'usage').map(({ body }) => body),
  });
}
