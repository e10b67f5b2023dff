import type { ReactNode } from 'react';
import { Route, Switch } from 'wouter';
import { paths } from '../routing/paths.ts';
import { PayeeScreen } from './payee-screen.tsx';
import { PayeesScreen } from './payees-screen.tsx';

export function PayeesRoutes(): ReactNode {
  return (
    <Switch>
      <Route<{ id: string }> path={`${paths.payees}/:id`}>
        {({ id }) => <PayeeScreen key={id} id={decodeURIComponent(id)} />}
      </Route>
      <Route component={PayeesScreen} />
    </Switch>
  );
}
