import { Button, Group, Modal, Stack, Text, TextInput } from '@mantine/core';
import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { LOGIN_DAYS, LOGIN_PARAMETER, userCodeSchema } from '../../shared/device.ts';
import { useApi } from '../api/api.tsx';
import { Notice } from '../components/notice.tsx';
import { useHashLocation, useHashSearch } from '../routing/hash-location.ts';
import { Refusal } from './fields.tsx';
import { isTeamPage } from './session.ts';

/** Opened by the link that `waybill login` and the desktop app give. */
export function DeviceLogin(): ReactNode {
  const code = new URLSearchParams(useHashSearch()).get(LOGIN_PARAMETER);
  const [path, navigate] = useHashLocation();
  if (code === null || !isTeamPage()) return null;

  return <DeviceDialog key={code} given={code} onClose={() => navigate(path, { replace: true })} />;
}

function DeviceDialog({ given, onClose }: { given: string; onClose(): void }): ReactNode {
  const { devices } = useApi();
  const [text, setText] = useState(given);
  const code = userCodeSchema.safeParse(text).data ?? '';

  const answer = useMutation({
    mutationFn: (choice: 'allow' | 'deny') => devices[choice].call({ code }),
  });
  const { data: request, error } = useQuery(
    devices.request.queryOptions({ input: { code }, enabled: code !== '' && answer.isIdle }),
  );
  const isOff = !request || answer.isPending;

  return (
    <Modal opened onClose={onClose} title="Sign in on a device">
      {answer.isSuccess ? (
        <Stack gap="sm">
          <Text>
            {answer.variables === 'allow'
              ? 'Allowed. Go back to the device, which now finishes signing in.'
              : 'Denied. The device gets no access.'}
          </Text>
          <Button autoFocus onClick={onClose} ml="auto">
            Close
          </Button>
        </Stack>
      ) : (
        <Stack gap="sm">
          <Notice tone="warn" title="Allow only a sign-in that you started yourself">
            The device can do all that your roles allow, in your name, for {LOGIN_DAYS} days or
            until it signs out. If somebody sent you this link or code, deny it.
          </Notice>
          <TextInput
            label="Code on the device"
            description="It must be the one that your terminal or desktop app shows."
            value={text}
            onChange={({ target }) => setText(target.value)}
            data-autofocus
          />
          {request && (
            <Text>
              “{request.client}” asks, from the address {request.address}.
            </Text>
          )}
          <Refusal title="Nothing was allowed" error={answer.error ?? error} />
          <Group justify="flex-end" gap="xs">
            <Button variant="default" disabled={isOff} onClick={() => answer.mutate('deny')}>
              Deny
            </Button>
            <Button disabled={isOff} onClick={() => answer.mutate('allow')}>
              Allow
            </Button>
          </Group>
        </Stack>
      )}
    </Modal>
  );
}
