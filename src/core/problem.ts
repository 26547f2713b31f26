export interface Place {
  file?: string | undefined;
  line?: number | undefined;
}

/** Something wrong in what a user wrote or asked for. The message names the cause, and the remedy where it can. */
export interface Problem extends Place {
  message: string;
}

export function formatProblem({ file, line, message }: Problem): string {
  if (file === undefined) return message;
  return line === undefined ? `${file}: ${message}` : `${file}:${line}: ${message}`;
}

/** A user's mistake: the command line prints it with no stack trace and exits 1. */
export class InputError extends Error {
  readonly problems: readonly Problem[];

  constructor(cause: string | Problem | Problem[]) {
    const problems = typeof cause === 'string' ? [{ message: cause }] : [cause].flat();
    super(problems.map(formatProblem).join('\n'));
    this.name = 'InputError';
    this.problems = problems;
  }
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'this is a folder, where a file is expected',
  ENOTDIR: 'a part of this path is a file, where a folder is expected',
};

export function fileError(file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError({ file, message: FILE_ERRORS[errorCode(error) ?? ''] ?? errorMessage(error) });
}
