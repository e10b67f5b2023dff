import { MantineProvider } from '@mantine/core';
import { useColorScheme } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { type Appearance, useAppearance } from './appearance.ts';
import { styleNonce } from './style-nonce.ts';
import { cssVariables, theme } from './theme.ts';

export function ThemeProvider({ children }: { children: ReactNode }): ReactNode {
  return <Themed appearance={useAppearance() ?? 'system'}>{children}</Themed>;
}

export function Themed({
  appearance,
  children,
}: {
  appearance: Appearance;
  children: ReactNode;
}): ReactNode {
  const system = useColorScheme('light', { getInitialValueInEffect: false });

  return (
    <MantineProvider
      getStyleNonce={styleNonce}
      theme={theme}
      cssVariablesResolver={cssVariables}
      forceColorScheme={appearance === 'system' ? system : appearance}
    >
      {children}
    </MantineProvider>
  );
}
