import type { ReactNode } from 'react';
import { Router } from 'wouter';
import type { Api } from '../main/api/client.ts';
import { ApiProvider } from './api/api.tsx';
import { LiveProvider } from './api/live.tsx';
import { Frame } from './frame/frame.tsx';
import { NetworkGate } from './frame/network-gate.tsx';
import { useHashLocation, useHashSearch } from './routing/hash-location.ts';
import { DeviceLogin } from './sign-in/device-dialog.tsx';
import { StepUp } from './sign-in/step-up-dialog.tsx';
import { ThemeProvider } from './theme/theme-provider.tsx';

export function App({ client }: { client: Api }): ReactNode {
  return (
    <ApiProvider client={client}>
      <ThemeProvider>
        <NetworkGate>
          {/* Inside NetworkGate, so that no event arrives before the frame is mounted to handle
              it. */}
          <LiveProvider>
            <Router hook={useHashLocation} searchHook={useHashSearch} hrefs={(path) => `#${path}`}>
              <Frame />
            </Router>
          </LiveProvider>
        </NetworkGate>
        <DeviceLogin />
        <StepUp />
      </ThemeProvider>
    </ApiProvider>
  );
}
