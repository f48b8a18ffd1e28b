/* Several libmodbus RTU slaves on one line, which is standard input.
 *
 * Each argument is UNIT:ADDRESS=WORD. A unit that is named has every holding register, 0 unless
 * given. Any other unit is silent, as if switched off.
 */
#include <modbus/modbus.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

enum { LINE = STDIN_FILENO, SILENCE_MS = 4 };

static modbus_mapping_t *units[256];

/* As on a real line, silence ends a frame. Returns 0 once the line is gone. */
static int read_frame(uint8_t *frame)
{
    struct pollfd line = {.fd = LINE, .events = POLLIN};
    int length = 0;
    do {
        int count = read(LINE, frame + length, MODBUS_RTU_MAX_ADU_LENGTH - length);
        if (count <= 0)
            return 0;
        length += count;
    } while (length < MODBUS_RTU_MAX_ADU_LENGTH && poll(&line, 1, SILENCE_MS) > 0);
    return length;
}

/* libmodbus takes the frame after another unit's request for that unit's reply, and drops it. So it
 * gets only the frames for its own unit, through a pipe, and checks and answers them itself. */
static void answer(const uint8_t *frame, int length)
{
    uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH];
    int ends[2];
    if (pipe(ends) != 0 || write(ends[1], frame, length) != length) {
        perror("pipe");
        _exit(1);
    }
    close(ends[1]);

    modbus_t *slave = modbus_new_rtu("never opened", 9600, 'N', 8, 1);
    modbus_set_slave(slave, frame[0]);
    modbus_set_socket(slave, ends[0]);
    int size = modbus_receive(slave, request);
    modbus_set_socket(slave, LINE);
    if (size > 0)
        modbus_reply(slave, request, size, units[frame[0]]);
    modbus_free(slave);
    close(ends[0]);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        uint8_t unit;
        uint16_t address, word;
        if (sscanf(argv[i], "%hhu:%hu=%hu", &unit, &address, &word) != 3) {
            fprintf(stderr, "not UNIT:ADDRESS=WORD: %s\n", argv[i]);
            return 2;
        }
        if (!units[unit])
            units[unit] = modbus_mapping_new(0, 0, 0x10000, 0);
        units[unit]->tab_registers[address] = word;
    }

    uint8_t frame[MODBUS_RTU_MAX_ADU_LENGTH];
    for (int length; (length = read_frame(frame)) > 0;)
        if (units[frame[0]])
            answer(frame, length);
    return 0;
}
