import { type Operation, operation } from '../operation.ts';
import { me, userList } from './responses.ts';

export const userOperations: Operation[] = [
  operation(
    { id: 'getMe', method: 'get', path: '/me', summary: 'Who is asking, and with which role', answer: me },
    async ({ caller }) => caller,
  ),
  operation(
    { id: 'listUsers', method: 'get', path: '/users', summary: 'The users in the configuration', answer: userList },
    async ({ services }) => ({
      users: services.runtime.loaded().config.http.users.map(({ name, role }) => ({ name, role })),
    }),
  ),
];
