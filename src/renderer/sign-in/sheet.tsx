import { Center, Group, Paper, Stack, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import mark from '../theme/mark.svg';
import { Themed } from '../theme/theme-provider.tsx';

/** A whole page, for somebody who is not signed in and so has no theme of their own. */
export function Sheet({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <Themed appearance="system">
      <Center component="main" h="100vh" bg="var(--canvas)" style={{ overflowY: 'auto' }}>
        <Paper withBorder p="xl" m="auto" miw={420} maw={720} w="min-content">
          <Stack>
            <Group gap={10} wrap="nowrap">
              <img src={mark} alt="" width={26} height={26} />
              <Title>{title}</Title>
            </Group>
            {children}
          </Stack>
        </Paper>
      </Center>
    </Themed>
  );
}
