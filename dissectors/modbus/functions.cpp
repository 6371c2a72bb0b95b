#include "dissectors/modbus/functions.hpp"

#include <array>

namespace tap485::modbus {

Phrase function_label(unsigned function) {
    switch (function) {
    case read_coils: return {"read coils", "读线圈"};
    case read_discrete_inputs: return {"read discrete inputs", "读离散输入"};
    case read_holding_registers: return {"read holding registers", "读保持寄存器"};
    case read_input_registers: return {"read input registers", "读输入寄存器"};
    case write_coil: return {"write coil", "写单个线圈"};
    case write_register: return {"write register", "写单个寄存器"};
    case read_exception_status: return {"read exception status", "读异常状态"};
    case diagnostics: return {"diagnostics", "诊断"};
    case get_event_counter: return {"get event counter", "读事件计数器"};
    case get_event_log: return {"get event log", "读事件记录"};
    case write_coils: return {"write coils", "写多个线圈"};
    case write_registers: return {"write registers", "写多个寄存器"};
    case report_server_id: return {"report server ID", "报告从站标识"};
    case read_file_record: return {"read file record", "读文件记录"};
    case write_file_record: return {"write file record", "写文件记录"};
    case mask_write_register: return {"mask write register", "屏蔽写寄存器"};
    case read_write_registers: return {"read and write registers", "读写多个寄存器"};
    case read_fifo_queue: return {"read FIFO queue", "读 FIFO 队列"};
    case encapsulated: return {"device identification", "设备识别"};
    default: return {"vendor function", "厂家自定义功能"};
    }
}

Phrase exception_label(Byte code) {
    switch (code) {
    case 1: return {"illegal function", "非法功能码"};
    case 2: return {"illegal data address", "非法数据地址"};
    case 3: return {"illegal data value", "非法数据值"};
    case 4: return {"device failure", "从站设备故障"};
    case 5: return {"acknowledged, still working", "已接受，正在处理"};
    case 6: return {"device busy", "从站设备忙"};
    case 7: return {"negative acknowledge", "否定确认"};
    case 8: return {"memory parity error", "存储器奇偶校验错误"};
    case 10: return {"gateway path unavailable", "网关路径不可用"};
    case 11: return {"gateway target did not respond", "网关目标设备无应答"};
    default: return {"a code of the vendor's own", "厂家自定义错误代码"};
    }
}

Phrase diagnostic_label(unsigned subfunction) {
    switch (subfunction) {
    case 0: return {"return query data", "返回询问数据"};
    case 1: return {"restart communications", "重启通信"};
    case 2: return {"diagnostic register", "诊断寄存器"};
    case 3: return {"change ASCII delimiter", "更改 ASCII 分隔符"};
    case 4: return {"force listen-only mode", "强制只听模式"};
    case 10: return {"clear counters", "清除计数器"};
    case 11: return {"bus message count", "总线报文计数"};
    case 12: return {"bus error count", "总线通信错误计数"};
    case 13: return {"exception count", "异常应答计数"};
    case 14: return {"device message count", "从站报文计数"};
    case 15: return {"no-response count", "无应答计数"};
    case 16: return {"NAK count", "否定确认计数"};
    case 17: return {"busy count", "从站忙计数"};
    case 18: return {"overrun count", "字符溢出计数"};
    case 20: return {"clear overrun counter", "清除溢出计数器"};
    default: return {"reserved sub-function", "保留的子功能"};
    }
}

Phrase object_label(Byte object) {
    constexpr std::array<Phrase, 8> labels{{{"vendor", "厂家"},
                                            {"product code", "产品代码"},
                                            {"revision", "版本"},
                                            {"vendor URL", "厂家网址"},
                                            {"product name", "产品名称"},
                                            {"model", "型号"},
                                            {"application", "应用名称"},
                                            {"private object", "自定义对象"}}};
    return labels[std::min<std::size_t>(object, labels.size() - 1)];
}

}  // namespace tap485::modbus
