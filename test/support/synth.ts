import { App } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { afterAll } from 'vitest';
import { GrantbookStack } from '../../infra/stack.ts';
import { scratchFolder } from './processes.ts';

/** Synthesizes the checkout's stack. Call it at the top level of a test file. */
export function synthesize(props = {}) {
  const [outdir, removeFolder] = scratchFolder();
  afterAll(removeFolder);
  const stack = new GrantbookStack(new App({ outdir }), props);
  const template = Template.fromStack(stack);
  const resources = template.toJSON().Resources;
  const all = (type) => Object.values(template.findResources(`AWS::${type}`)).map(({ Properties }) => Properties);
  const lambda = (name) =>
    Object.values(resources).find(({ Metadata }) => Metadata?.SamResourceId?.toLowerCase() === name.toLowerCase())
      .Properties;
  /** Every statement of a function's role, inline or attached. */
  const statementsOf = (name) => {
    const [role] = lambda(name).Role['Fn::GetAtt'];
    const attached = all('IAM::Policy').filter(({ Roles }) => Roles.some(({ Ref }) => Ref === role));
    return [...resources[role].Properties.Policies, ...attached].flatMap(
      ({ PolicyDocument }) => PolicyDocument.Statement,
    );
  };
  return { stack, template, resources, all, lambda, statementsOf };
}
