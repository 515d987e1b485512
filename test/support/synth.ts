import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { afterAll } from 'vitest';
import cdkJson from '../../cdk.json' with { type: 'json' };
import { GrantbookStack } from '../../infra/aws/stack.ts';
import { Grantbook } from '../../infra/index.ts';
import { scratchFolder } from './processes.ts';

/** An app with the context that `cdk synth` gives it. Call it at the top level. */
export function scratchApp(context = {}) {
  const [outdir, removeFolder] = scratchFolder();
  afterAll(removeFolder);
  return new App({ outdir, context: { ...cdkJson.context, 'aws:cdk:enable-path-metadata': true, ...context } });
}

/** A template and then those nested in it, found as SAM finds them, each with the parameters that it is given. */
export function templatesIn(folder, file, given = {}) {
  const text = readFileSync(join(folder, file), 'utf8');
  const json = JSON.parse(text);
  const nested = Object.values(json.Resources)
    .filter(
      ({ Type, Metadata }) =>
        Type === 'AWS::CloudFormation::Stack' && Metadata?.['aws:asset:property'] === 'TemplateURL',
    )
    .flatMap(({ Metadata, Properties }) => templatesIn(folder, Metadata['aws:asset:path'], Properties.Parameters));
  return [{ text, json, given }, ...nested];
}

/** The resources of all the templates as if they were one, with each parameter replaced by its value. */
function merged(templates) {
  const entries = templates.flatMap(({ text, given }) =>
    Object.entries(JSON.parse(text, (_key, value) => given[value?.Ref] ?? value).Resources),
  );
  const resources = Object.fromEntries(entries);
  if (Object.keys(resources).length < entries.length) throw new Error('Two templates share a logical id');
  return resources;
}

/**
 * Synthesizes the checkout's stack, or the construct with the props that `propsIn(stack)` gives. Call it at the top level.
 * `templates` has the parent's and the nested stack's as they are deployed. All else is about both together.
 */
export function synthesize(propsIn, context = {}, stackProps = {}) {
  const app = scratchApp(context);
  const stack = propsIn ? new Stack(app, 'Other', stackProps) : new GrantbookStack(app);
  const grantbook = propsIn && new Grantbook(stack, 'Service', propsIn(stack));
  const { directory: outdir } = app.synth();
  const templates = templatesIn(outdir, stack.templateFile);
  // Reading a template fails if it has a circular dependency.
  for (const { json } of templates) Template.fromJSON(json);
  const resources = merged(templates);
  const template = Template.fromJSON({ ...templates[0].json, Resources: resources });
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
  return { outdir, grantbook, stack, templates, template, resources, all, lambda, statementsOf };
}

/** A value as text. What is known only at deployment stands as `<LogicalId>` or `<LogicalId.Attribute>`. */
export function textOf(value) {
  if (typeof value === 'string') return value;
  if (value['Fn::Join']) return value['Fn::Join'][1].map(textOf).join(value['Fn::Join'][0]);
  return `<${value.Ref ?? value['Fn::GetAtt'].join('.')}>`;
}

/** The logical id of the function that a route's URI names, by an attribute or by its name. SAM follows no other way. */
export function functionAt(uri, resources) {
  const [, id, name] = textOf(uri).match(
    /(?:<(\w+)\.Arn>|:lambda:<AWS::Region>:<AWS::AccountId>:function:([\w-]+))(?:\/invocations)?$/,
  );
  return (
    id ??
    Object.keys(resources).find(
      (key) => resources[key].Type === 'AWS::Lambda::Function' && resources[key].Properties.FunctionName === name,
    )
  );
}
