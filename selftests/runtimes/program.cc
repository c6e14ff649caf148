// SPDX-License-Identifier: GPL-2.0
// program ROLE WAY: the C++ program of runtimes.c. A destructor closes its socket.
#include <csignal>
#include <cstdlib>
#include <future>
#include <stdexcept>
#include <string>
#include <sys/socket.h>
#include <thread>
#include <unistd.h>

namespace {

constexpr int broken = 99;
std::string role, way;

struct Socket {
	const int fd = 3;

	~Socket() { close(fd); }
};

void transfer(const Socket &conv)
{
	const bool reads_all = role == "store" || way == "well";
	char record[16];
	ssize_t len;

	if (role == "send")
		len = write(conv.fd, "one\n", 4);
	else
		while ((len = read(conv.fd, record, sizeof(record))) > 0 && reads_all)
			;
	if (len < 0)
		std::exit(broken);
}

int converse()
{
	const Socket conv;

	transfer(conv);
	if (way == "well" && role == "send")
		return send(conv.fd, "two\n", 4, MSG_FIN) != 4;
	if (way == "well")
		return shutdown(conv.fd, SHUT_RDWR);
	if (way == "return-0" || way == "return-1")
		return way == "return-1";
	if (way == "exit-0")
		std::exit(0);
	if (way == "signal")
		std::raise(SIGTERM);
	if (way == "exec")
		execl("/bin/true", "true", nullptr);
	throw std::runtime_error("the disk is full");
}

} // namespace

int main(int, char **argv)
{
	role = argv[1];
	way = argv[2];
	if (way == "worker") {
		std::thread(converse).join();
		return broken;
	}
	// The future keeps the exception, and nobody asks for it.
	if (way == "future") {
		std::async(std::launch::async, converse).wait();
		return 0;
	}
	if (way != "caught-0" && way != "caught-1")
		return converse();
	try {
		return converse();
	} catch (const std::exception &) {
		return way == "caught-1";
	}
}
