import type { ReactNode } from 'react';
import { Route, Switch } from 'wouter';
import { paths } from '../routing/paths.ts';
import { ApprovalScreen } from './approval-screen.tsx';
import { InboxScreen } from './inbox-screen.tsx';
import { RequestScreen } from './request-screen.tsx';

export function ApprovalsRoutes(): ReactNode {
  return (
    <Switch>
      <Route path={paths.signRequest} component={RequestScreen} />
      <Route<{ id: string }> path={paths.approval(':id')}>
        {({ id }) => <ApprovalScreen key={id} id={id} />}
      </Route>
      <Route component={InboxScreen} />
    </Switch>
  );
}
