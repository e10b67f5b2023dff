import { Button } from '@mantine/core';
import { QueryClientProvider, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { INVITATION_PATH } from '../../shared/team.ts';
import { createQueryClient } from '../api/api.tsx';
import { useHashLocation } from '../routing/hash-location.ts';
import { Refusal } from './fields.tsx';
import { InvitationScreen } from './invitation-screen.tsx';
import { readState } from './requests.ts';
import { useSession } from './session.ts';
import { Sheet } from './sheet.tsx';
import { SignInScreen } from './sign-in-screen.tsx';

/** Shows its children only to somebody who is signed in. */
export function TeamGate({ children }: { children: ReactNode }): ReactNode {
  const [queries] = useState(createQueryClient);

  return (
    <QueryClientProvider client={queries}>
      <Gate>{children}</Gate>
    </QueryClientProvider>
  );
}

function Gate({ children }: { children: ReactNode }): ReactNode {
  const { data: state, error, refetch } = useQuery({ queryKey: ['sign-in'], queryFn: readState });
  const { hasEnded } = useSession();
  const [path] = useHashLocation();

  if (!state) {
    return (
      error && (
        <Sheet title="Waybill">
          <Refusal title="The desk could not open" error={error} />
          <Button onClick={() => refetch()}>Try again</Button>
        </Sheet>
      )
    );
  }

  const methods = hasEnded ? null : state.methods;
  if (path.startsWith(INVITATION_PATH))
    return (
      <InvitationScreen secret={path.slice(INVITATION_PATH.length)} state={{ ...state, methods }} />
    );
  return methods ? children : <SignInScreen hasOidc={state.hasOidc} hasEnded={hasEnded} />;
}
