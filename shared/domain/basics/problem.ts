export type ProblemName =
  | 'resourceNotFound'
  | 'collectionNotFound'
  | 'missingToken'
  | 'invalidToken'
  | 'invalidQuery'
  | 'unsupportedQuery'
  | 'invalidJson'
  | 'schemaViolation'
  | 'ruleViolation'
  | 'conflict'
  | 'forbidden'
  | 'invalidHeaders'
  | 'unsupportedLicense'
  | 'licenseExpired'
  | 'unavailable'
  | 'internal'
  | 'wrongLicenseHost'
  | 'preconditionFailed'
  | 'bodyTooLarge'
  | 'namespaceLimitReached'
  | 'paymentRequired'
  | 'limitReached';

export interface Fault {
  name: string;
  reason: string;
}

export interface Particulars {
  invalidFields?: Fault[];
  invalidParams?: Fault[];
  /** For a refusal that no single field or parameter caused. */
  reason?: string;
  limit?: number;
  used?: number;
  remaining?: number;
  /** Where the payment that is outstanding can be made. */
  paymentUrl?: string;
}

/** A refusal that the caller is told about. Its particulars go into the answer; its cause only into the log. */
export class Problem extends Error {
  readonly problem: ProblemName;
  readonly particulars: Particulars;

  constructor(problem: ProblemName, particulars: Particulars = {}, options?: ErrorOptions) {
    super(problem, options);
    this.problem = problem;
    this.particulars = particulars;
  }
}

export function fieldProblem(problem: ProblemName, name: string, reason: string): Problem {
  return new Problem(problem, { invalidFields: [{ name, reason }] });
}

export function parameterProblem(problem: ProblemName, name: string, reason: string): Problem {
  return new Problem(problem, { invalidParams: [{ name, reason }] });
}

export function refuseFaults(problem: ProblemName, invalidFields: Fault[]): void {
  if (invalidFields.length > 0) throw new Problem(problem, { invalidFields });
}

export function describeFaults(faults: readonly Fault[]): string {
  return faults.map(({ name, reason }) => `${name}: ${reason}`).join('; ');
}
