import { useDisclosure, useHotkeys } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Redirect, Route, Switch, useLocation } from 'wouter';
import { DraftOpenerProvider } from '../batches/opening/draft-opener.tsx';
import { Palette } from '../palette/palette.tsx';
import { paths } from '../routing/paths.ts';
import { TransferDrawer } from '../transfers/detail/transfer-drawer.tsx';
import { ConnectTeamCommand } from './connect-team.tsx';
import { CrashBoundary } from './crash-boundary.tsx';
import classes from './frame.module.css';
import { NetworkBar } from './network-bar.tsx';
import { useScreens } from './screens.ts';
import { Sidebar } from './sidebar.tsx';
import { Trouble } from './trouble.tsx';
import { useShellCommands } from './use-shell-commands.ts';

/** The palette opens even while a person is typing. */
const IGNORED_FIELDS: string[] = [];

export function Frame(): ReactNode {
  return (
    <DraftOpenerProvider>
      <Layout />
    </DraftOpenerProvider>
  );
}

function Layout(): ReactNode {
  const [path] = useLocation();
  const screens = useScreens();
  const [searching, palette] = useDisclosure();

  // It opens and never toggles: in a window, the menu's own shortcut may ask for it as well.
  useHotkeys([['mod+K', palette.open]], IGNORED_FIELDS);
  useShellCommands(palette.open);

  return (
    <div className={classes.frame}>
      <NetworkBar />
      <Sidebar onSearch={palette.open} />
      <main className={classes.main}>
        <Trouble />
        <CrashBoundary key={path}>
          <Switch>
            {screens.map((screen) => (
              <Route key={screen.path} path={`${screen.path}/*?`}>
                <screen.component />
              </Route>
            ))}
            <Redirect to={paths.overview} replace />
          </Switch>
          <TransferDrawer />
        </CrashBoundary>
      </main>
      <ConnectTeamCommand />
      {searching && <Palette onClose={palette.close} />}
    </div>
  );
}
