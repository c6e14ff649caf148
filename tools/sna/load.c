// SPDX-License-Identifier: GPL-2.0
/* The configuration files, as definitions and side information. Each faulty entry is reported. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config.h"

#define MAIN_FILE	"sna.conf"
#define SUFFIX		".conf"

static int take_side(struct config *config, const struct reader *reader)
{
	struct side_origin *origin = keep(&(struct side_origin){ place }, sizeof(*origin));
	struct side_list *sides = &config->sides;
	struct side side;
	const char *fault = side_parse(&side, reader);

	if (fault)
		return fail(EXIT_USAGE, "%s", fault);
	if (side_list_find(sides, side.name))
		return fail(EXIT_USAGE, "an earlier entry has that name");
	if (!side_list_add(sides, &side))
		return fail_errno("cannot keep the entry");
	origin->readers = readers_of(&side);
	STAILQ_INSERT_TAIL(&config->side_origins, origin, next);
	return 0;
}

/* Any socket will do to ask about a device. False if there is none of that name. */
static bool find_device(struct ifreq *device, const char *name)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	bool found = memccpy(device->ifr_name, name, 0, sizeof(device->ifr_name)) &&
		     !ioctl(fd, SIOCGIFINDEX, device) && !ioctl(fd, SIOCGIFNAME, device) &&
		     !ioctl(fd, SIOCGIFHWADDR, device);

	close(fd);
	return found;
}

/* What a trial cannot see, as it has no devices. An alternative name becomes the real one. */
static int check_device(struct value *values, struct ifreq *device)
{
	struct value *dev = &values[DLC(DEV)], *peer = &values[DLC(PEER)];

	if (!find_device(device, dev->text))
		return fail(0, "there is no device '%s' now; the link waits for it", dev->text);
	dev->text = device->ifr_name;
	if (device->ifr_hwaddr.sa_family != ARPHRD_ETHER)
		return fail(EXIT_FAILED, "the device '%s' is not an Ethernet", dev->text);
	if (!memcmp(device->ifr_hwaddr.sa_data, peer->bytes, ETH_ALEN))
		return fail(EXIT_FAILED, "peer is the address of '%s' itself", dev->text);
	return 0;
}

/* So a line of a batch can be an entry too. */
static bool is_verb(const char *word)
{
	return word &&
	       (is_keyword(word, "add") || is_keyword(word, "set") || is_keyword(word, "replace"));
}

static int take_definition(struct definitions *list, const struct command *command, char **args)
{
	struct value values[FIELD_IDS] = {};
	int status = args_parse(command, args + is_verb(*args), values);
	struct definition *definition;
	struct nlmsghdr *request;
	struct ifreq device;

	if (!status && values[DLC(DEV)].text)
		status = check_device(values, &device);
	if (status)
		return status;
	request = request_start(command->cmd, false);
	status = request_fill(request, values);
	if (command->cmd == SNA_CMD_TP_ADD && !values[ARG_USER].text)
		mnl_attr_put_u32(request, SNA_A_UID, ROOT);
	if (status)
		return status;
	definition = definitions_take(list, request);
	definition->place = place;
	definition->lacks_user = values[ARG_USER].unknown;
	if (definition->lacks_user)
		fail(0, "cannot find the user '%s'; until an apply does, this TP stays as it is, "
		     "or if it is new its name is only reserved", values[ARG_USER].text);
	return 0;
}

static int take_entry(struct reader *reader, void *arg)
{
	struct config *config = arg;
	char **words = reader->words;

	if (is_keyword(*words, SIDE_KEYWORD))
		return take_side(config, reader);
	for_each_kind(kind) {
		const struct command *command = kind_command(kind, ADD);

		if (is_keyword(*words, command->object))
			return take_definition(config->definitions, command, words + 1);
	}
	return fail(EXIT_USAGE, "an entry starts with node, lu, link, partner, mode, tp or side");
}

static int load_file(struct config *config, const char *path)
{
	return file_read(path, open(path, O_RDONLY | O_CLOEXEC), true, take_entry, config);
}

/* Not what editors and package managers leave beside a file */
static int is_config(const struct dirent *file)
{
	const char *suffix = strrchr(file->d_name, '.');

	return *file->d_name != '.' && suffix && is_keyword(suffix, SUFFIX);
}

static int main_file_first(const struct dirent **a, const struct dirent **b)
{
	return !strcmp((*b)->d_name, MAIN_FILE) - !strcmp((*a)->d_name, MAIN_FILE) ?:
	       strcmp((*a)->d_name, (*b)->d_name);
}

/* Returns the paths of a folder's files in the order of reading, and then NULL. NULL sets errno. */
static char **list_folder(const char *folder)
{
	struct dirent **files;
	int count = scandir(folder, &files, is_config, main_file_first);
	char **paths;

	if (count < 0)
		return NULL;
	paths = keep(NULL, (count + 1) * sizeof(*paths));
	for (int i = 0; i < count; i++) {
		paths[i] = keep(NULL, strlen(folder) + strlen(files[i]->d_name) + sizeof("/"));
		sprintf(paths[i], "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
			files[i]->d_name);
		free(files[i]);
	}
	free(files);
	return paths;
}

bool same_file(const char *a, const char *b)
{
	struct stat x, y;

	return !stat(a, &x) && !stat(b, &y) && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

/* Is @path, by whatever name or link, one of the files that make up the folder's configuration? */
bool folder_reads(const char *folder, const char *path)
{
	for (char **file = list_folder(folder); file && *file; file++)
		if (same_file(*file, path))
			return true;
	return false;
}

/* A later apply may be run from anywhere, and must still know the folder. */
static int note_folder(struct config *config, const char *path)
{
	config->folder = *path == '/' ? path : realpath(path, keep(NULL, PATH_MAX));
	return config->folder ? 0 : fail_errno("cannot find the whole path of %s", path);
}

static int load_path(struct config *config, const char *path, bool optional)
{
	char **file = list_folder(path);
	int status, latest;

	if (!file && errno == ENOTDIR)
		return load_file(config, path);
	if (!file) {
		config->is_missing = errno == ENOENT && optional;
		return config->is_missing ? 0 : fail_errno("cannot open %s", path);
	}
	config->has_no_files = !*file;
	for (status = note_folder(config, path); *file; file++) {
		latest = load_file(config, *file);
		status = status ?: latest;
	}
	return status;
}

/* The configuration refers to @path, which must last as long. */
int config_load(struct config *config, const char *path, bool optional)
{
	int status;

	STAILQ_INIT(&config->side_origins);
	in_config = true;
	status = load_path(config, path, optional);
	in_config = false;
	return status;
}
