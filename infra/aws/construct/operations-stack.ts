import { ArnFormat, CfnParameter, type CfnResource, Names, NestedStack, Stack, Token } from 'aws-cdk-lib';
import { ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { type IFunction, Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';

const LONGEST_FUNCTION_NAME = 64;

/** The function behind a route. */
export interface RouteTarget {
  /** For the route's integration. */
  handler: IFunction;
  /** Lets the route call it. Absent where the integration sees to that itself. */
  admit?(route: Construct, sourceArn: string): void;
}

/**
 * Holds operations' functions, with their roles and permissions, since a stack may have only 500 resources.
 *
 * It has no outputs: routes find a function by its name, because `sam local start-api` cannot follow an output.
 */
export class OperationsStack extends NestedStack {
  private readonly outside: Construct;

  constructor(scope: Construct, id: string) {
    super(scope, id, { description: "The functions of Grantbook's operations. It holds no data." });
    this.outside = scope;
  }

  /** Has the parent work a value out. One of the owner's may use that stack's name, mappings or conditions. */
  fromParent(id: string, value: string): string {
    if (!Token.isUnresolved(value)) return value;
    const parameter = new CfnParameter(this, id);
    parameter.overrideLogicalId(id);
    this.setParameter(id, value);
    return parameter.valueAsString;
  }

  /** It holds this stack's path, so a function that moves again does not meet its own name. */
  functionNameOf(id: string): string {
    return `${Names.uniqueResourceName(this, { maxLength: LONGEST_FUNCTION_NAME - id.length - 1 })}-${id}`;
  }

  /** Leaves something of the parent's as it is until this whole stack is deployed. */
  precede(construct: Construct): void {
    construct.node.addDependency(this.nestedStackResource as CfnResource);
  }

  /** One of this stack's functions, as a route in the parent sees it. */
  targetOf(lambda: LambdaFunction): RouteTarget {
    const { id } = lambda.node;
    const functionArn = Stack.of(this.outside).formatArn({
      service: 'lambda',
      resource: 'function',
      resourceName: this.functionNameOf(id),
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
    return {
      // The integration must add no permission. Its own would be made after the route had begun to send requests.
      handler: LambdaFunction.fromFunctionAttributes(this.outside, id, {
        functionArn,
        sameEnvironment: false,
        skipPermissions: true,
      }),
      admit: (route, sourceArn) => {
        lambda.addPermission('Route', { principal: new ServicePrincipal('apigateway.amazonaws.com'), sourceArn });
        this.precede(route);
      },
    };
  }
}
