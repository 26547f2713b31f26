/*
 * sender FILE PORT paced RATE SECONDS    sends FILE's datagrams in turn, round and round, at RATE a second
 * sender FILE PORT informs WINDOW SECONDS keeps WINDOW of them unanswered, each with a request-id of its own
 *
 * It is C because Node spends more on sending a datagram than the receivers under test spend on reading one.
 * A line of FILE is "ADDRESS HEX". Everything goes to 127.0.0.1.
 * It prints the number sent (or answered), the seconds taken and the CPU seconds used.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum { BURST = 32, LONGEST_RUN = 3600 };
static const char REQUEST_ID[] = "\x02\x04\x7a\xbc\xde\xf0";

struct datagram {
  struct iovec bytes;
  union { struct cmsghdr header; char room[CMSG_SPACE(sizeof(struct in_pktinfo))]; } source;
};

static struct datagram *all;
static size_t total;
static struct sockaddr_in receiver = {.sin_family = AF_INET};
static int wire;

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static int nibble(char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; }

static void load(FILE *file) {
  char *line = NULL;
  size_t length = 0, room = 0;
  while (getline(&line, &length, file) > 0) {
    if (total == room) all = realloc(all, (room = room * 2 + 1024) * sizeof *all);
    struct datagram *next = memset(&all[total++], 0, sizeof *all);
    struct in_pktinfo from = {.ipi_spec_dst.s_addr = inet_addr(strtok(line, " "))};
    next->source.header.cmsg_len = CMSG_LEN(sizeof from);
    next->source.header.cmsg_level = IPPROTO_IP;
    next->source.header.cmsg_type = IP_PKTINFO;
    memcpy(CMSG_DATA(&next->source.header), &from, sizeof from);
    const char *hex = strtok(NULL, "\n");
    unsigned char *bytes = malloc(next->bytes.iov_len = strlen(hex) / 2);
    for (size_t at = 0; at < next->bytes.iov_len; at++) bytes[at] = nibble(hex[2 * at]) * 16 + nibble(hex[2 * at + 1]);
    next->bytes.iov_base = bytes;
  }
}

/* Sends up to BURST datagrams, from number `first` on, and returns how many went. */
static long burst(long first, long wanted) {
  struct mmsghdr messages[BURST];
  if (wanted > BURST) wanted = BURST;
  for (long at = 0; at < wanted; at++) {
    struct datagram *next = &all[(first + at) % total];
    messages[at].msg_hdr = (struct msghdr){
        .msg_name = &receiver, .msg_namelen = sizeof receiver,
        .msg_iov = &next->bytes, .msg_iovlen = 1,
        .msg_control = &next->source, .msg_controllen = sizeof next->source};
  }
  int sent = sendmmsg(wire, messages, wanted, 0);
  return sent < 0 ? 0 : sent;
}

static long paced(long rate, double start, double duration) {
  long sent = 0, goal = rate * duration;
  for (double elapsed = 0; sent < goal && elapsed < duration + 1; elapsed = seconds() - start) {
    long due = (elapsed < duration ? elapsed * rate : goal) - sent;
    if (due > 0) sent += burst(sent, due);
    if (due <= BURST) usleep(1000);
  }
  return sent;
}

static long informs(long window, double start, double duration) {
  unsigned char **ids = malloc(total * sizeof *ids);
  for (size_t at = 0; at < total; at++) {
    ids[at] = (unsigned char *)memmem(all[at].bytes.iov_base, all[at].bytes.iov_len, REQUEST_ID, 6) + 2;
  }
  long sent = 0, answered = 0;
  char answer[2048];
  while (seconds() - start < duration) {
    while (sent - answered < window) {
      for (long at = sent; at < sent + BURST; at++) memcpy(ids[at % total], &(uint32_t){htonl(0x10000000 + at)}, 4);
      sent += burst(sent, window - (sent - answered));
    }
    poll(&(struct pollfd){.fd = wire, .events = POLLIN}, 1, 100);
    while (recv(wire, answer, sizeof answer, MSG_DONTWAIT) > 0) answered++;
  }
  return answered;
}

int main(int count, char **words) {
  FILE *file = count == 6 ? fopen(words[1], "r") : NULL;
  if (!file || atof(words[5]) > LONGEST_RUN) return 2;
  load(file);
  receiver.sin_port = htons(atoi(words[2]));
  receiver.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  wire = socket(AF_INET, SOCK_DGRAM, 0);
  setsockopt(wire, SOL_SOCKET, SO_RCVBUF, &(int){1 << 22}, sizeof(int));
  double start = seconds();
  long done = (strcmp(words[3], "paced") ? informs : paced)(atol(words[4]), start, atof(words[5]));
  printf("%ld %f %f\n", done, seconds() - start, (double)clock() / CLOCKS_PER_SEC);
  return 0;
}
