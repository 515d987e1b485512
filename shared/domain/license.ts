import { differingKeys, isSame } from './canonical.ts';
import { type Config, kindOf, own } from './config.ts';
import { type Changed, describeChanges } from './event.ts';
import type { Grant } from './grant.ts';
import { derivedUuid } from './ids.ts';
import {
  type Audited,
  type Circumstances,
  created,
  type Label,
  labelFaults,
  type Metadata,
  modified,
  showMetadata,
} from './metadata.ts';
import { type Fault, fieldProblem, Problem, refuseFaults } from './problem.ts';
import { instantOf } from './time.ts';

/** What the vendor signs. */
export interface LicenseClaims {
  product: string;
  productVersion: string;
  productSN: string;
  validFromTimestamp: string;
  validUntilTimestamp: string;
  entitlements: Record<string, number>;
  hostID?: string;
  isEvaluation?: boolean;
  licenseProtocol?: string;
  features?: string;
}

/** A text whose signature has been verified. */
export interface SignedLicense {
  licenseText: string;
  claims: LicenseClaims;
}

interface Placement {
  allocation?: string;
  deviceCredentialID?: string;
}

export interface License extends SignedLicense, Placement, Audited {
  id: string;
  expiryAnnounced?: boolean;
}

export interface LicenseView extends Placement, Omit<LicenseClaims, 'entitlements' | 'isEvaluation'> {
  type: 'application/astra-license';
  version: '1.0';
  id: string;
  isEvaluation: 'true' | 'false';
  licenseProtocol: string;
  licenseText: string;
  features: string;
  capacity: string;
  capacity2: string;
  metadata: Metadata;
}

export type LicenseRequest = Partial<Omit<LicenseView, 'metadata'>> & {
  addons?: unknown[];
  metadata?: { labels?: Label[] };
};

export function showLicense(license: License): LicenseView {
  const { entitlements, isEvaluation, licenseProtocol = '', features = '', ...claims } = license.claims;
  return {
    type: 'application/astra-license',
    version: '1.0',
    id: license.id,
    allocation: license.allocation,
    deviceCredentialID: license.deviceCredentialID,
    licenseText: license.licenseText,
    ...claims,
    isEvaluation: isEvaluation ? 'true' : 'false',
    licenseProtocol,
    features,
    capacity: String(own(entitlements, 'capacity') ?? 0),
    capacity2: '0',
    metadata: showMetadata(license),
  };
}

export function expiryOfLicense({ claims }: SignedLicense): number {
  return instantOf(claims.validUntilTimestamp);
}

export function licenseGrants(license: License, now: number): Grant[] {
  const { id, allocation, createdAt, createdBy } = license;
  const { product, productVersion, validFromTimestamp, validUntilTimestamp, entitlements } = license.claims;
  const until = expiryOfLicense(license);
  return Object.entries(until > now ? entitlements : {})
    .filter(([, limit]) => limit !== 0)
    .map(([type, limit]) => ({
      id: derivedUuid(id, type),
      type,
      limit,
      sourceLicense: id,
      from: instantOf(validFromTimestamp),
      until,
      createdAt,
      createdBy,
      shown: { product, productVersion, allocation, validFromTimestamp, validUntilTimestamp },
    }));
}

function refuseUnusable(signed: SignedLicense, account: string, config: Config, now: number): void {
  const { entitlements, validUntilTimestamp, hostID } = signed.claims;
  const unknown = Object.keys(entitlements).filter((type) => !kindOf(config, type));
  if (unknown.length > 0)
    throw fieldProblem('unsupportedLicense', 'licenseText', `Unknown entitlement types: ${unknown.join(', ')}`);
  if (expiryOfLicense(signed) <= now)
    throw fieldProblem('licenseExpired', 'licenseText', `The licence ended at ${validUntilTimestamp}`);
  if (hostID !== undefined && hostID !== account) {
    throw fieldProblem('wrongLicenseHost', 'licenseText', 'The licence is for another account');
  }
}

type AccountCircumstances = Circumstances & { account: string };

export function addLicense(
  id: string,
  signed: SignedLicense | Fault,
  request: LicenseRequest,
  { account, config, actor, now }: AccountCircumstances,
): Changed<License> {
  const { allocation, deviceCredentialID, metadata } = request;
  const faults = labelFaults(metadata?.labels ?? []);
  if ('reason' in signed) throw new Problem('ruleViolation', { invalidFields: [signed, ...faults] });
  refuseFaults('ruleViolation', faults);
  refuseUnusable(signed, account, config, now);
  return {
    record: { id, ...signed, allocation, deviceCredentialID, ...created(actor, now, metadata?.labels) },
    happenings: [{ name: 'license.added', description: `The licence ${signed.claims.productSN} was added.` }],
  };
}

/** Announces the expiry, once, when it has come. */
export function catchUpLicense(license: License, now: number): Changed<License> {
  if (license.expiryAnnounced || expiryOfLicense(license) > now) return { record: license, happenings: [] };
  const description = `The licence ended at ${license.claims.validUntilTimestamp}.`;
  return {
    record: { ...license, expiryAnnounced: true },
    happenings: [{ name: 'license.expired', description, byService: true }],
  };
}

/** Undefined if nothing changes. */
export function replaceLicense(
  stored: License,
  newText: SignedLicense | Fault | undefined,
  request: LicenseRequest,
  { account, config, actor, now }: AccountCircumstances,
): Changed<License> | undefined {
  const { record: current, happenings } = catchUpLicense(stored, now);
  const [renewal, textFaults] = newText && 'reason' in newText ? [undefined, [newText]] : [newText, []];
  if (renewal && renewal.claims.productSN !== current.claims.productSN) {
    throw fieldProblem('conflict', 'licenseText', 'A renewal must have the same serial number');
  }
  if (renewal) refuseUnusable(renewal, account, config, now);

  const {
    type,
    version,
    id,
    licenseText,
    metadata,
    allocation = current.allocation,
    deviceCredentialID = current.deviceCredentialID,
    ...fromText
  } = request;
  const labels = metadata?.labels ?? current.labels;
  const next: License = {
    ...current,
    ...(renewal && { ...renewal, expiryAnnounced: undefined }),
    allocation,
    deviceCredentialID,
    labels,
  };

  // These may come back as they were shown, so that GET, edit, PUT works.
  const shown = [current, next].map(
    (license) => new Map<string, unknown>(Object.entries({ ...showLicense(license), addons: [] })),
  );
  const edited = Object.entries(fromText).filter(
    ([name, value]) => !shown.some((view) => isSame(view.get(name), value)),
  );
  refuseFaults('ruleViolation', [
    ...textFaults,
    ...labelFaults(labels),
    ...edited.map(([name]) => ({ name, reason: 'Comes from the signed text; send a new licenseText to change it' })),
  ]);

  const fieldsOf = (license: License): object => ({
    ...showLicense(license),
    metadata: undefined,
    'metadata.labels': license.labels,
  });
  const changed = differingKeys(fieldsOf(current), fieldsOf(next));
  if (changed.length === 0) return undefined;
  return {
    record: modified(next, actor, now),
    happenings: [...happenings, { name: 'license.replaced', description: describeChanges(changed) }],
  };
}
