import type { ReactNode } from 'react';
import { Redirect, Route, Switch } from 'wouter';
import { useMay } from '../api/me.ts';
import { paths } from '../routing/paths.ts';
import { BatchScreen } from './batch/batch-screen.tsx';
import { EditorScreen } from './editor/editor-screen.tsx';
import { BatchesScreen } from './list/batches-screen.tsx';

export function BatchesRoutes(): ReactNode {
  const mayPlan = useMay('plan');

  return (
    <Switch>
      <Route path={paths.newBatch}>
        {mayPlan ? <EditorScreen /> : <Redirect to={paths.batches} replace />}
      </Route>
      <Route<{ id: string }> path={paths.batch(':id')}>
        {({ id }) => <BatchScreen key={id} id={id} />}
      </Route>
      <Route component={BatchesScreen} />
    </Switch>
  );
}
