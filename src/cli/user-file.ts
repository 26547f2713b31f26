import { chmodSync, chownSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { type Document, isMap, isScalar, isSeq, parseDocument, type YAMLMap, YAMLSeq } from 'yaml';
import { userName } from '../config/http-setting.ts';
import { USER_ROLES, type UserRole } from '../core/model/user-role.ts';
import { fileError, InputError } from '../core/problem.ts';
import { readTextFile } from '../core/text-file.ts';

const isEmpty = (node: unknown): boolean => node == null || (isScalar(node) && !node.value);

/** `http.users` as a list, made where it is missing. Undefined where it is something else, such as an alias. */
function usersOf(document: Document): YAMLSeq | undefined {
  if (isEmpty(document.contents)) document.contents = document.createNode({});
  if (!isMap(document.contents)) return undefined;
  if (isEmpty(document.get('http', true))) document.set('http', document.createNode({}));
  const http = document.get('http');
  if (!isMap(http) || (http.has('<<') && !http.has('users'))) return undefined;
  const given = http.get('users', true);
  if (isSeq(given)) return given;
  if (!isEmpty(given) && !isMap(given)) return undefined;
  const users = new YAMLSeq();
  if (isMap(given)) users.add(given);
  http.set('users', users);
  return users;
}

/** Whole or not at all, with the owner and mode that it had. */
function replaceFile(path: string, text: string): void {
  const file = realpathSync(path);
  const { mode, uid, gid } = statSync(file);
  const draft = `${file}.${process.pid}.new`;
  try {
    writeFileSync(draft, text, { mode: 0o600, flag: 'wx', flush: true });
    chownSync(draft, uid, gid);
    chmodSync(draft, mode);
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw fileError(path, error);
  }
}

/** Checks that the configuration file can take this user's password, and returns what writes its hash there. */
export function planPassword(file: string, name: string, role: UserRole | undefined): (hash: string) => void {
  const refusal = (message: string): InputError => new InputError({ file, message });
  const byHand = 'Run "trapline password" with no name, and put the hash there yourself';
  if (!userName.safeParse(name).success) throw new InputError('a name has 1 to 100 characters, on one line');
  // With this schema every value stays the text that was typed. Variables are not needed, so they need not be set.
  const document: Document = parseDocument(readTextFile(file), { schema: 'failsafe' });
  const [error] = document.errors;
  if (error)
    throw new InputError({
      file,
      line: error.linePos?.[0].line,
      message: 'this is not valid YAML; run "trapline check"',
    });
  const users = usersOf(document);
  if (!users) throw refusal(`http.users is not a plain list. ${byHand}`);
  const isNamed = (item: unknown): item is YAMLMap =>
    isMap(item) && String(item.get('name')).toLowerCase() === name.trim().toLowerCase();
  const known = users.items.find(isNamed);
  if (!known && !role) throw refusal(`there is no user "${name}"; to add one, give --role ${USER_ROLES.join(', ')}`);
  if (String(known?.get('password')).includes('${')) throw refusal(`this password comes from a variable. ${byHand}`);
  return (password) => {
    if (role) known?.set('role', role);
    if (known) known.set('password', password);
    else users.add(document.createNode({ name, role, password }));
    replaceFile(file, document.toString({ lineWidth: 0 }));
  };
}
