import { Routes, segment, withQuery } from './routes.ts';
import type { RequestOptions } from './transport.ts';
import type * as Api from './types.ts';

const SUBSCRIPTION = { type: 'application/astra-subscription', version: '1.2' };
const LICENSE = { type: 'application/astra-license', version: '1.0' };

/** One account's operations, named as in the OpenAPI document. */
export class AccountClient extends Routes {
  checkAccess(entitlementType: string, quantity?: number, options?: RequestOptions): Promise<Api.Access> {
    return this.get(withQuery(`/access/${segment(entitlementType)}`, { quantity }), options);
  }

  async listAccess(options?: RequestOptions): Promise<Api.Access[]> {
    return (await this.get<{ items: Api.Access[] }>('/access', options)).items;
  }

  recordUsage(usage: Api.Usage, options?: RequestOptions): Promise<Api.Access> {
    return this.send('POST', '/usage', usage, options);
  }

  /** One item for each UTC day, of the last 30 unless `from` and `until` say otherwise. */
  async getUsageHistory(query: Api.HistoryQuery, options?: RequestOptions): Promise<Api.UsageDay[]> {
    return (await this.get<{ items: Api.UsageDay[] }>(withQuery('/usage', query), options)).items;
  }

  async listPlans(options?: RequestOptions): Promise<Api.Plan[]> {
    return (await this.get<{ items: Api.Plan[] }>('/plans', options)).items;
  }

  setPlan(plan: string, change: Api.PlanChange = {}, options?: RequestOptions): Promise<Api.Plan> {
    return this.send('PUT', `/plans/${segment(plan)}`, change, options);
  }

  /** What `setPlan` would answer, with the `lines` that it would invoice. Nothing changes. */
  previewPlan(plan: string, change: Api.PlanChange = {}, options?: RequestOptions): Promise<Api.Plan> {
    return this.send('PUT', `/plans/${segment(plan)}?preview=true`, change, options);
  }

  endPlan(plan: string, when?: Api.PlanChange['when'], options?: RequestOptions): Promise<void> {
    return this.send('DELETE', withQuery(`/plans/${segment(plan)}`, { when }), undefined, options);
  }

  addGrant(fields: Api.NewGrant, options?: RequestOptions): Promise<Api.Grant> {
    return this.send('POST', '/grants', fields, options);
  }

  listGrants(query?: Api.ListQuery, options?: RequestOptions): AsyncGenerator<Api.Grant> {
    return this.list('/grants', query, options);
  }

  removeGrant(id: string, options?: RequestOptions): Promise<void> {
    return this.send('DELETE', `/grants/${segment(id)}`, undefined, options);
  }

  setBudget(entitlementType: string, amount: number | string, options?: RequestOptions): Promise<void> {
    return this.send('PUT', `/budgets/${segment(entitlementType)}`, { amount }, options);
  }

  removeBudget(entitlementType: string, options?: RequestOptions): Promise<void> {
    return this.send('DELETE', `/budgets/${segment(entitlementType)}`, undefined, options);
  }

  listInvoices(query?: Api.ListQuery, options?: RequestOptions): AsyncGenerator<Api.Invoice> {
    return this.list('/invoices', query, options);
  }

  async listUpcomingInvoices(options?: RequestOptions): Promise<Api.UpcomingInvoice[]> {
    return (await this.get<{ items: Api.UpcomingInvoice[] }>('/invoices/upcoming', options)).items;
  }

  getInvoice(id: string, options?: RequestOptions): Promise<Api.Invoice> {
    return this.get(`/invoices/${segment(id)}`, options);
  }

  createInvoice(fields: Api.NewInvoice, options?: RequestOptions): Promise<Api.Invoice> {
    return this.send('POST', '/invoices', fields, options);
  }

  markInvoice(id: string, state: 'paid' | 'void', options?: RequestOptions): Promise<void> {
    return this.send('PUT', `/invoices/${segment(id)}`, { state }, options);
  }

  /** Without an amount, all that is left of what was paid. Answers with the refund's own invoice. */
  refundInvoice(id: string, refund: Api.NewRefund = {}, options?: RequestOptions): Promise<Api.Invoice> {
    return this.send('POST', `/invoices/${segment(id)}/refunds`, refund, options);
  }

  getBalance(options?: RequestOptions): Promise<Api.Balance> {
    return this.get('/balance', options);
  }

  /** Send the customer to the answer's `url`. */
  createCheckout(request: Api.CheckoutRequest, options?: RequestOptions): Promise<Api.StripePage> {
    return this.send('POST', '/checkout', request, options);
  }

  openBillingPortal(returnUrl: string, options?: RequestOptions): Promise<Api.StripePage> {
    return this.send('POST', '/billing-portal', { returnUrl }, options);
  }

  createSubscription(fields: Api.NewSubscription, options?: RequestOptions): Promise<Api.Subscription> {
    return this.send('POST', '/subscriptions', { ...SUBSCRIPTION, ...fields }, options);
  }

  listSubscriptions(query?: Api.ListQuery, options?: RequestOptions): AsyncGenerator<Api.Subscription> {
    return this.list('/subscriptions', query, options);
  }

  getSubscription(id: string, options?: RequestOptions): Promise<Api.Subscription> {
    return this.get(`/subscriptions/${segment(id)}`, options);
  }

  modifySubscription(id: string, fields: Api.SubscriptionChange, options?: RequestOptions): Promise<void> {
    return this.send('PUT', `/subscriptions/${segment(id)}`, { ...SUBSCRIPTION, ...fields }, options);
  }

  deleteSubscription(id: string, options?: RequestOptions): Promise<void> {
    return this.send('DELETE', `/subscriptions/${segment(id)}`, undefined, options);
  }

  listEntitlements(query?: Api.ListQuery, options?: RequestOptions): AsyncGenerator<Api.Entitlement> {
    return this.list('/entitlements', query, options);
  }

  getEntitlement(id: string, options?: RequestOptions): Promise<Api.Entitlement> {
    return this.get(`/entitlements/${segment(id)}`, options);
  }

  addLicense(fields: Api.NewLicense, options?: RequestOptions): Promise<Api.License> {
    return this.send('POST', '/licenses', { ...LICENSE, ...fields }, options);
  }

  listLicenses(query?: Api.ListQuery, options?: RequestOptions): AsyncGenerator<Api.License> {
    return this.list('/licenses', query, options);
  }

  getLicense(id: string, options?: RequestOptions): Promise<Api.License> {
    return this.get(`/licenses/${segment(id)}`, options);
  }

  replaceLicense(id: string, fields: Api.LicenseChange, options?: RequestOptions): Promise<void> {
    return this.send('PUT', `/licenses/${segment(id)}`, { ...LICENSE, ...fields }, options);
  }

  removeLicense(id: string, options?: RequestOptions): Promise<void> {
    return this.send('DELETE', `/licenses/${segment(id)}`, undefined, options);
  }

  listEvents(query?: Api.ListQuery, options?: RequestOptions): AsyncGenerator<Api.Event> {
    return this.list('/events', query, options);
  }

  getEvent(id: string, options?: RequestOptions): Promise<Api.Event> {
    return this.get(`/events/${segment(id)}`, options);
  }

  listCharges(query?: Api.ListQuery, options?: RequestOptions): AsyncGenerator<Api.Charge> {
    return this.list('/charges', query, options);
  }

  markChargeSent(id: string, options?: RequestOptions): Promise<void> {
    return this.send('PUT', `/charges/${segment(id)}`, { state: 'sent' }, options);
  }

  getProfile(options?: RequestOptions): Promise<Api.Profile> {
    return this.get('/profile', options);
  }

  putProfile(profile: Api.ProfileChange, options?: RequestOptions): Promise<void> {
    return this.send('PUT', '/profile', profile, options);
  }

  registerAwsPurchase(registrationToken: string, options?: RequestOptions): Promise<{ subscriptionId: string }> {
    return this.send('POST', '/marketplace/aws', { registrationToken }, options);
  }
}
